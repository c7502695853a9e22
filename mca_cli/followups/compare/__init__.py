"""`compare`: groups or waves on one map.

A Fit comes in. Where the groups stand, whether the map means the same in each, and what has drifted
in the questionnaire go out. Read compare_groups.py first.
"""
