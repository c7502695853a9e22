"""Figures. Importing this package loads matplotlib, so text, CSV and JSON never do."""

import logging

# Without a handler, remarks on its font cache or on a read-only home would reach standard error.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())
