"""The path of a script comes in; a Program goes out, which is a list of steps ready to run.

Read program.py first. read_script.py feeds it commands, with macros and inserted files written
out, and recovery.py decides which faulty commands can be skipped.
"""
