"""From a small table, as `data.tables` reads it, to the records of one topic."""
