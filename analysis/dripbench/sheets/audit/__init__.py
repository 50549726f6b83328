"""Stage 5: every number is used, shown to be derived, or left out for a reason. Else the sheet is refused.

Each refusal names the cells, and the option or the command that settles it.
"""
