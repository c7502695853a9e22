"""Many runs at once, with a process for each.

Specs and data files come in. A report for each, and a summary of how they went, go out. Read
conductor.py first.
"""
