"""Change across censuses and groups."""
