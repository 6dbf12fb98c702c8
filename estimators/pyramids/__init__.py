"""Total fertility from an age pyramid."""
