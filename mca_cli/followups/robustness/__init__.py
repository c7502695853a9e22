"""`robustness`: which dimensions come back when the analysis is varied.

A Fit comes in. A table, a sentence and a figure go out. Read variations.py first.
"""
