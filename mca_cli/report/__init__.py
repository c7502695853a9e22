"""Tables and figures, and their formats. Nothing here computes a statistic.

An Analysis comes in, and the bytes of a report go out. Read analysis.py and table.py first, then
formats/registry.py.
"""
