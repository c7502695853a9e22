"""The saved model: its file, aligning to it, and applying it."""
