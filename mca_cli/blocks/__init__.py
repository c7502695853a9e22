"""The rows of a data file as blocks of small codes, and the stores where they wait.

In: a `Source`, and a `Reading` that says which of its columns to take.
Out: a `Store` of `Block`s, over which every later pass maps or sums.

Read column.py first, then block.py and store.py. step.py makes columns from other columns,
value_sets.py tells gaps from answers, and selection.py says which cases take part.
"""
