"""What `mca describe`, `mca init` and a first look print.

A proposal comes in. A codebook, a commented spec or the opening of a report goes out. Read
explain.py first.
"""
