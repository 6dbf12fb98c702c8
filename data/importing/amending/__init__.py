"""Where files go, and changing a dataset that is already stored."""
