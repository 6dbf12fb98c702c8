"""Many small areas at once: their rates, and how much of their spread is chance."""
