"""Delimited text, such as CSV.

In: a `DataFile` in any encoding. Out: a `Source` of strings as they are written. Read csv_read.py
first: it has the bytes decoded (encoding.py), cut at the ends of rows (chunks.py) and split into
columns on all cores (fields.py). csv_write.py goes the other way.
"""
