"""SPSS syntax files. A script comes in; analyses, warnings and saved data files go out.

    lex/          lines to commands
    macros/       DEFINE, written out
    parse/        commands to a program, checked before any of it runs
    commands/     a parser for each command on the data, which returns the step that runs it
    procedures/   the same for the analyses, each of which becomes a Spec
    interpreter/  the session and the data that the steps work on
    convert/      one analysis as a YAML spec

Read script.py first, then catalogue.py, which leads from a command's name to its parser.
"""
