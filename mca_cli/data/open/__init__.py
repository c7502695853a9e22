"""From the path in a spec to one `Source`.

In: a `DataSpec`. Out: the source of one file, or of several with the same columns, which may lie
in a zip file or in the folders of partitions. Read open_source.py first.
"""
