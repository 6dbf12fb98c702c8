"""Guided tours of the other pages, the methods, and the glossary."""
