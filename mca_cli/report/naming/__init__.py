"""Short names, which maps, legends, bars, tables and sentences share.

The labels of variables and categories come in, and names that fit go out. Read variable_names.py
first.
"""
