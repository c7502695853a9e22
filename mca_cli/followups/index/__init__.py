"""`index`: one dimension as a score from 0 to 100, with percentiles and quantile groups.

A fit comes in. Out go an IndexRule, which gives any case its index, a scorecard, and the tables of
the groups. Read build_index.py first.
"""
