"""`clusters`: segments of the cases, or of the rows of a two-way table.

Principal coordinates come in. Out go a ClusterRule, which gives any case its cluster, and the
tables and sentences that describe the clusters. Read of_cases.py first, then segments.py.
"""
