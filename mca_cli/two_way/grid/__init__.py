"""`grid`: the two-way table of a question such as "Which of these brands are modern?"

A file with a column for each cell comes in, and a Crosstab goes out whose errors count people.
Read cells.py, which finds the columns, and then table.py.
"""
