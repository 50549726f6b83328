"""Sorts the catches of a series into its visits, treatments and laterals."""
