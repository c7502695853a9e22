"""Saving cases, alone or with their results.

In: Arrow batches, and the `Source` whose rows they belong to. Out: a data file, in the format that
its suffix names. Read write_cases.py first; the writers themselves are in formats/.
"""
