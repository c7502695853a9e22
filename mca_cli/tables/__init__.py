"""The tables of a fit itself. Follow-ups add their own.

A Fit comes in, and an Analysis with its catalogue of tables goes out. Read catalogue.py first;
model_summary.py is a typical table.
"""
