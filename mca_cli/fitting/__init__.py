"""The sums over the cases, and the fit that is made from them.

A Dataset comes in and becomes a Sample, which methods/ turns into a Fit. Read sample.py first,
then points.py and fit.py.
"""
