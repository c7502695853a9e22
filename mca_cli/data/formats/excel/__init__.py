"""Excel and OpenDocument workbooks.

In: a `DataFile`. Out: one of its sheets as a `Source`. Read workbook_read.py first; hidden_rows.py
and ods_sheet.py find what calamine does not report. xlsx_write.py goes the other way.
"""
