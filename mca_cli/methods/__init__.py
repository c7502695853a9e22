"""A module for each way of solving.

A Sample comes in, and its Fit goes out. Read registry.py first, then chi_square.py.
"""
