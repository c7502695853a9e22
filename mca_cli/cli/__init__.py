"""The commands.

Arguments come in. Reports, messages and an exit code go out. Read main.py first, then run.py.
"""
