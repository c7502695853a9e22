"""Why a column is left out."""

from enum import Enum

MOST_CATEGORIES = 100


class Reason(Enum):
    WEIGHT = "probably case weights"
    DESIGN = "strata or sampling units"
    BALLOT = "the version of the questionnaire"
    FIELDWORK = "about the fieldwork, not the respondent"
    IDENTIFIER = "an identifier"
    DATES = "dates or times"
    FREE_TEXT = "free text"
    MANY = f"more than {MOST_CATEGORIES} categories"
    CONSTANT = "only one value"
    SCREENING = "only one value among the cases that are kept"
    EMPTY = "no values"
    UNANSWERED = "only non-answers"
    UNNAMED = "no heading"
    REPEATED = "another column has the same name"
    RECODED = "the same answers as in other columns"
    COMPUTED = "a sum or mean of other columns"
    PARTIAL = "answered by only a part of the sample"
    LOPSIDED = "at most one answer that is not rare"
