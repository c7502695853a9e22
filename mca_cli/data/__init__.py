"""Data files in and out.

In: a `DataSpec`, which names a file, a folder, a glob or standard input. Out: a `Source`, which
yields its columns as Arrow batches, as often as asked. Read source.py first.

open/ finds the files, formats/ reads and writes each kind, detect/ works out what a file does not
say of itself, and write/ saves cases with their results.
"""
