"""What is done with a finished fit, a module each."""
