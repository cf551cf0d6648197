"""What to try. Nothing here is trusted: a wrong strategy gets a refusal, never a wrong verdict."""
