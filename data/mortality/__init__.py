"""Life tables: where they come from, and which one a group takes."""
