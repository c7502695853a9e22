"""What a text file or a sheet does not say of itself, worked out from its first rows.

In: a sample of rows, as text. Out: the `Header`, and the style in which numbers are written, with
a warning wherever the sample can be read in two ways. Read header.py first.
"""
