* Four statements about science, each answered from 1 (agree strongly) to 5.

GET FILE='../sample_data/wg93.csv'.
CATPCA VARIABLES=A TO D /ANALYSIS=A TO D (LEVEL=ORDI) /PRINT=VAF LOADING /PLOT=LOADING.
