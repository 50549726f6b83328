"""The verdict, the tables and the figures of a series over time."""
