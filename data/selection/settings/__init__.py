"""The settings of a Selection, by topic. Each is declared once, with its default and help text."""
