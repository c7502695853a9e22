* A wealth index from what households own, and how its fifths are spread over the areas.

DEFINE !owns (!POSITIONAL !CMDEND)
!DO !item !IN (!1)
RECODE !item ('no'=1) ('yes'=2) INTO !CONCAT('has_', !item).
VALUE LABELS !CONCAT('has_', !item) 1 'No' 2 'Yes'.
!DOEND
!ENDDEFINE.

GET FILE='../sample_data/households.csv'.
!owns electricity radio tv fridge phone motorbike.

MULTIPLE CORRESPONDENCE VARIABLES=has_electricity TO has_motorbike floor water toilet
  /ANALYSIS=ALL /PRINT=NONE /SAVE=OBJECT.

RANK OBSCO1_1 /NTILES(5) INTO fifth.
AUTORECODE area /INTO place.
CORRESPONDENCE TABLE=place(1,2) BY fifth(1,5) /DIMENSION=1 /PRINT=TABLE.
