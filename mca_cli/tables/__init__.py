"""Builders that turn a fit into tables."""
