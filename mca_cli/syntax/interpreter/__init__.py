"""What the steps of a script work on. Data files come in; data for analyses and for SAVE goes out.

Read session.py first, then working_data.py. Transformations wait until a command reads the cases;
execute.py and data_pass.py then run them, on whole columns. import_file.py, file_columns.py and
text_fields.py bring data in, and script_source.py and script_files.py hand it on.
"""
