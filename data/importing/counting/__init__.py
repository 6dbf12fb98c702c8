"""Stage 4: from linked records to cross-tabs."""
