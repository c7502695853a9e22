"""The paper style: the findings first, numbered tables and figures, and the methods.

An Analysis comes in. The parts of a paper go out in their order, and each format prints them in
its own way. Read outline.py first.
"""
