"""A seeded generator of evaluators' sheets, which renders known catches in many layouts.

It shares no code and no vocabulary with the reader of sheets, so that it can be the reader's yardstick.
Run `PYTHONPATH=tests python -m support.layouts` for the counts.
"""

from support.layouts.cases import Case, render
from support.layouts.judging import OUTCOMES, examine, judge

__all__ = ["OUTCOMES", "Case", "examine", "judge", "render"]
