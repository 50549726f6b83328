"""The evaluation of a block in the field: its plants, their uniformity, and what is at fault."""
