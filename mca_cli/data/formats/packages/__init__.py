"""The files of statistical packages: SPSS, Stata, SAS and R.

In: a `DataFile`. Out: a `Source` whose `info` has the labels, missing values and formats. Read
readstat.py first, on which sav_read.py and dta_read.py build; R has r_read.py. SPSS files are also
written, by sav_write.py.
"""
