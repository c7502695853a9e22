"""The bytes of a script come in; commands go out, as tokens, not yet recognised by name.

Read split_commands.py first. lines.py decodes the file, and expressions/tokens.py cuts up a line.
"""
