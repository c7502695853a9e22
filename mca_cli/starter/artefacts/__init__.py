"""Trial solutions, which show what would spoil a first look.

A proposal comes in, and goes out without the variables that would make an axis of no interest.
Read trial.py first.
"""
