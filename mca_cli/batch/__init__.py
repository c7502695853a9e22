"""Many runs at once: which ones, a process for each, and a summary of how they went."""
