"""Putting the firmware on a board, and asking it which parts answer."""
