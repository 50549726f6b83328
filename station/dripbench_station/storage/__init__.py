"""The database: its tables, its one writer, and what is read back from it."""
