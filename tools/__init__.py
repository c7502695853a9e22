"""Programs for those who work on mca. None is part of the package."""
