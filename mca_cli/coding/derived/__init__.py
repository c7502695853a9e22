"""The variables that a spec makes from the file's columns: `split`, `ticks`, `compute`, `cross`.

Each is a step (blocks/step.py): the columns of a block come in, and one new column goes out.
Read cross.py first, which is the shortest. yes_no.py holds what split.py and ticks.py share.
"""
