"""From the values that a column has to the categories of a variable.

In: a variable's options, and the tally of its values. Out: a `Variable` with its `Codebook`, and
warnings about categories that may not be what was meant.

Read tally.py and codebook.py first, then build_variable.py, which leads from one to the other:
discover.py finds the categories, and merge_order_label.py arranges them as the options say.
"""
