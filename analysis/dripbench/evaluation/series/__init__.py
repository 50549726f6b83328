"""Follows treatments, their laterals and their emitters from visit to visit."""
