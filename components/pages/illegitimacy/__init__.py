"""Ratio or rate? Two measures of births outside marriage."""
