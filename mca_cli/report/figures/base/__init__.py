"""The parts that figures share. A `FigureRequest` comes in, and a `Chart` goes out.

Read request.py and chart.py first, and then plane.py, which makes the axes of a map.
style.py, colours.py and fonts.py decide how things look. thinning.py chooses the categories to
label, and point_labels.py and label_placement.py find room for their labels.
"""
