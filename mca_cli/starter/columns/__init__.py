"""What kind of thing each column of a file is.

The values of the columns come in. A profile of each, and the batteries that they form, go out.
Read profile.py first, then classify.py.
"""
