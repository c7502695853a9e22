"""What is done with a finished fit: advice, the bootstrap, clusters, an index and more tables.

A Fit comes in, and Findings go out: tables, sentences, figures, columns for each case, and a part
of the saved model. Read catalogue.py first, then findings.py; headings.py is a small example.
"""
