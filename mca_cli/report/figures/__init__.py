"""Figures: a finished `Analysis` comes in, and a `Chart` for each plot of its spec goes out.

Read gallery.py first. It turns each plot into requests, and drawings.py finds the function in
maps/ or charts/ that draws one, from the parts in base/. export.py and svg.py write the charts.

Lengths on the page are in typographic points, 72 to an inch. `request.axes` are dimensions of the
solution, counted from 0, whereas `chart.axes` is matplotlib's plotting area.

Importing this package loads matplotlib, so text, CSV and JSON never do.
"""

import logging

# Without a handler, remarks on its font cache or on a read-only home would reach standard error.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())
