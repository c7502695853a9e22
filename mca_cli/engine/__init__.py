"""The numerics. Nothing here knows a file, a spec or a label.

Arrays come in and arrays go out. Read problem.py first, which has the sums that every method
starts from, then homogeneity.py.
"""
