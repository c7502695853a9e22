"""Data files in and out, a module per format."""
