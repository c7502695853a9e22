"""The files of `save`.

A finished analysis comes in. Files with a row for each case, and the model, go out. Read save.py
first.
"""
