"""The campaign files of every kind whose trials are `SheetTrial`s. Nothing here knows a kind by name.

A user's file names a `sheet`, which the kind's own reader makes sense of. A file that dripbench wrote names
`[tables]` instead. Their `columns` are the fields of the model, so that they are read with no guessing.
"""

from dripbench.files.sheet_campaigns.reading import read_sheet_campaign
from dripbench.files.sheet_campaigns.writing import sheet_campaign_texts

__all__ = ["read_sheet_campaign", "sheet_campaign_texts"]
