"""Renderings of the results. Nothing here computes a result."""
