"""From values as read to category codes, case weights and roles."""
