"""The procedures of a script that are analyses.

The subcommands of one come in, and a Spec goes out. Read homals.py first, which is the simplest.
"""
