* Simple correspondence analysis of a table typed into the script.
* Greenacre's (1984) invented table of smoking by staff group, with a national average added.

DATA LIST LIST /ROWCAT_ none light medium heavy.
BEGIN DATA
1  4  2  3  2
2  4  3  7  4
3 25 10 12  4
4 18 24 33 13
5 10  6  7  2
6 42 29 20  9
END DATA.
VARIABLE LABELS ROWCAT_ 'Staff group'.
VALUE LABELS ROWCAT_ 1 'Senior managers' 2 'Junior managers' 3 'Senior employees'
  4 'Junior employees' 5 'Secretaries' 6 'National average'.

TITLE 'Smoking by staff group'.
CORRESPONDENCE TABLE=ALL(6,4)
  /SUPPLEMENTARY=ROW(6)   /* placed on the map without shaping it */
  /NORMALIZATION=RPRINCIPAL
  /PRINT=TABLE RPROFILES RPOINTS CPOINTS PERMUTATION
  /PLOT=BIPLOT TRROWS.
