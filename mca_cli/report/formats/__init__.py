"""A renderer for each format of a report.

Analyses come in, and bytes go out. Read registry.py first; markdown.py is a small example.
"""
