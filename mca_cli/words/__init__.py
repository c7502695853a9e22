"""What the words of questionnaires mean, in the major survey languages.

The words are in `lists/`, as text files that say how to add to them. Each is read when first used.
"""

from mca_cli.words.answers import is_non_answer, non_answers_among, tick_state
from mca_cli.words.scales import in_scale_order

__all__ = ["in_scale_order", "is_non_answer", "non_answers_among", "tick_state"]
