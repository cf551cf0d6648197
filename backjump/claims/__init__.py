"""Testing claims about a calculus."""
