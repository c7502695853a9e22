"""Match the names in a spec to the columns of a file.

A Spec with patterns and defaults comes in. One that lists every variable, as the file spells it,
goes out. Read resolve_spec.py first.
"""
