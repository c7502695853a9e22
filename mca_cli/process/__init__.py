"""The running process: its threads, its progress bars and its interrupts.

Nothing here knows about data. Read threads.py first.
"""
