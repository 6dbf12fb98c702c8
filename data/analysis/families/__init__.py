"""When people married, and how they built their families."""
