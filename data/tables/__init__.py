"""Small tables, read whole: pyramids, births, cohorts, life tables and look-ups."""
