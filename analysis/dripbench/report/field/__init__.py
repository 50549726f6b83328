"""The words, the tables and the maps of a field evaluation's report."""
