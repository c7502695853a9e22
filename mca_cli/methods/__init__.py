"""From a Sample to its Fit, a module for each way of solving."""
