"""SPSS's expression language, for scripts and for `compute`.

A text comes in, is parsed to a tree, and is evaluated on whole columns. Read expression.py first.
"""
