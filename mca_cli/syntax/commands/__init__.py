"""The commands of a script around its analyses, a module for each family.

A command's tokens come in, and a step that changes the session goes out. Read z_scores.py first,
which is short.
"""
