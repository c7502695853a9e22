"""The macros of DEFINE. A command comes in; the commands that it stands for go out.

Read expansion.py first. definition.py parses a DEFINE, and bodies.py writes out one call.
"""
