"""Tables of populations by age and sex."""
