"""Delimited text: its encoding, its dialect, and the reader."""
