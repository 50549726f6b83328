"""The files of a series over time."""
