"""A model's file: a Model to JSON text, and checked JSON back to a Model.

Read model_json.py first. docs/models.md describes the format.
"""
