* Encoding: UTF-8.
* A script with transformations and three analyses, which make one report.
* The data: four statements about science, each answered from 1 (agree strongly) to 5.

GET DATA /TYPE=TXT /FILE='../sample_data/wg93.csv' /DELIMITERS="," /QUALIFIER='"' /FIRSTCASE=2
  /VARIABLES=A F1 B F1 C F1 D F1 sex F1 age F1 edu F1.

* Three answers in place of five.
RECODE A TO D (1,2=1) (3=2) (4,5=3) INTO q1 TO q4.
VALUE LABELS q1 TO q4 1 'Agree' 2 'Neither' 3 'Disagree'.
VARIABLE LABELS q1 'Too much belief in science' /q2 'More harm than good'
  /q3 'Changing nature makes things worse' /q4 'Science will solve it' /edu 'Education'.

TITLE 'All respondents'.
MULTIPLE CORRESPONDENCE VARIABLES=q1 TO q4 /ANALYSIS=ALL /PRINT=DISCRIM QUANT
  /PLOT=JOINTCAT /SAVE=OBJECT.

* TEMPORARY lasts for one procedure.
TITLE 'The older three age groups'.
TEMPORARY.
SELECT IF age >= 4.
HOMALS /VARIABLES=q1 TO q4(3) /PRINT=DISCRIM /PLOT=QUANT.

* The scores saved above are variables like any other.
RECODE OBSCO1_1 (LO THRU -0.5=1) (-0.5 THRU 0.5=2) (0.5 THRU HI=3) INTO band.
VARIABLE LABELS band 'Score on dimension 1'.
VALUE LABELS band 1 'Low' 2 'Middle' 3 'High'.
TITLE 'Education and attitude'.
CORRESPONDENCE TABLE=edu(1,6) BY band(1,3) /PRINT=TABLE RPOINTS CPOINTS.
