* Encoding: UTF-8.
* Multiple correspondence analysis as SPSS's dialogs write it, on 237 students.
* Try: mca run specs/students.sps -o students.html.

GET DATA /TYPE=TXT
  /FILE='../sample_data/students.csv'
  /DELIMITERS=","
  /QUALIFIER='"'
  /FIRSTCASE=2
  /VARIABLES=Sex A6 Wr.Hnd F4.1 NW.Hnd F4.1 W.Hnd A5 Fold A7 Pulse F3.0 Clap A7 Exer A4
    Smoke A5 Height F6.2 M.I A8 Age F6.3.
DATASET NAME Students WINDOW=FRONT.

VARIABLE LABELS W.Hnd 'Writing hand' /Exer 'Exercise' /Smoke 'Smoking' /Clap 'Hand on top'.
VALUE LABELS Smoke 'Occas' 'Occasionally' 'Regul' 'Regularly'.

TITLE 'Student habits'.
MULTIPLE CORRES VARIABLES=Sex W.Hnd Clap Exer Smoke Height Fold
  /ANALYSIS=Sex(WEIGHT=1) W.Hnd(WEIGHT=1) Clap(WEIGHT=1) Exer(WEIGHT=1) Smoke(WEIGHT=1)
    Height(WEIGHT=1) Fold
  /DISCRETIZATION=Height(GROUPING,NCAT=3,DISTR=UNIFORM)
  /MISSING=Sex W.Hnd Clap Exer Smoke(PASSIVE,MODEIMPU) Height(ACTIVE,EXTRACAT)
  /SUPPLEMENTARY=VARIABLE(Fold)
  /DIMENSION=2
  /NORMALIZATION=VPRINCIPAL
  /MAXITER=100
  /CRITITER=.00001
  /PRINT=DISCRIM QUANT(Sex Smoke Height)
  /PLOT=OBJECT(Sex) (20) JOINTCAT (20) DISCRIM (20).
