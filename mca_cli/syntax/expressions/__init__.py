"""Expressions: parsed to a tree, and evaluated on whole columns."""
