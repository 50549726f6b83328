"""From a trial to its results."""
