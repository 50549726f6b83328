"""Sizing. Each question gets an `Answer`: the published hand method beside the solver's."""
