"""Every area of a dataset at once, for the map."""
