"""A PowerPoint deck, with a slide for each finding.

An Analysis comes in. Slides go out, whose maps, bars and tables can be edited. Read deck.py first.
"""
