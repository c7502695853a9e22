"""Runs the engine on coded data as a spec asks, and words its warnings."""
