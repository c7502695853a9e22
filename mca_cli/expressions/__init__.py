"""SPSS expressions, for scripts and specs: parsed to a tree, and evaluated on whole columns."""
