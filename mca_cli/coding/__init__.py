"""From values as read to category codes, case weights and roles.

In: a spec and its data source. Out: a `Dataset`, which holds the blocks, and a `Coder`, which
turns each block into the slots, weights and statuses of its cases.

Read dataset.py first, then coder.py. resolve/ matches the spec's names to the file's columns,
derived/ makes the spec's own variables, and categories/ finds each variable's categories.
"""
