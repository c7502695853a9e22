"""The commands around an analysis, a module per family."""
