"""The numerics. Arrays only: nothing here knows a file, a spec or a label."""
