"""The figures that show points in a plane of two dimensions.

A Request comes in, and Charts go out. Read category_map.py first.
"""
