"""The three analyses: each turns its subcommands into a Spec."""
