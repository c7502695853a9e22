"""The saved model, and the scoring of new cases with it.

A Fit comes in and becomes a Model, which file/ writes and reads. A Model and new data come in, and
their object scores go out. Read model.py first, then score_new_cases.py.

A follow-up keeps its own part of a model, which is known here only as a ModelPart.
"""
