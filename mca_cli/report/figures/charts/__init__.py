"""The figures that are no maps: bars, lines and trees.

A Request comes in, and Charts go out. Read bars.py first.
"""
