"""The ways by which readings reach the station."""
