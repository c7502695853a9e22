"""A reader for each format, and a writer for some.

In: a `DataFile`, or a DataFrame. Out: a `Source`. Writers go from Arrow batches to a file.
Read registry.py first, which lists them all; parquet.py is a short reader to learn from.
"""
