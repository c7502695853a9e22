"""`bootstrap`: how far the results would differ in another sample.

A Fit comes in. Intervals, and the covariances behind the ellipses, go out. Read intervals.py first.
"""
