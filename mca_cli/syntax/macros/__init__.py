"""The macros of DEFINE, expanded before the commands are parsed."""
