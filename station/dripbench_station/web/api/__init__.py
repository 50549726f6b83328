"""The HTTP API. Its routes and their keys are public."""
