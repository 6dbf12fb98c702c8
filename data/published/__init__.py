"""Tables from the source papers, each with its citation."""
