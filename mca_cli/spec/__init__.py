"""What to analyse: the frozen Spec, and its YAML form."""
