"""SPSS syntax files: each procedure becomes a Spec and a data set."""
