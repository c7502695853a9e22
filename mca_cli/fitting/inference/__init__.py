"""Tests on the cases, which heed their gaps, their weights and the survey's design.

A Sample and the groups to compare come in. Test values and significances go out. Read
design_tests.py first.
"""
