"""Stage 2: from rows of text to person records in households."""
