"""Imports started from the browser. Their state is on disk, so any of a server's workers can serve them."""
