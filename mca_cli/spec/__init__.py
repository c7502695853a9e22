"""What to analyse: the frozen Spec, and its YAML form.

YAML text or a mapping comes in, and a checked Spec goes out. Read model.py first, then keys.py,
which gives each key its shape. rules/ says which keys go together.
"""
