"""The main page: marital fertility by the own-children method."""
