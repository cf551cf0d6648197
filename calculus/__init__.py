"""What is true: states, rules, calculi, evidence and the recorder.

Nothing here searches, does I/O or keeps global state. Programs import from `backjump`.
"""
