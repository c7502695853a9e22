"""The Table type and a renderer per format. Nothing here computes a statistic."""
