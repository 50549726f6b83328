"""Trials in the station: planned, recorded a step at a time, and read back as the trial model."""
