"""Alarms: the rules, their log, and the watch that applies them and tells the rigs."""
