"""`mca convert`. A script and its data come in; a Spec goes out that reads the data file itself.

Read convert.py first, then to_spec.py. Each column, formula and filter is checked against the
values that the script gives, and what YAML cannot say is refused.
"""
