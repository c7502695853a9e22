"""Short names for variables and categories. Maps, legends, bars, tables and prose share them."""
