"""Stage 1: what each column holds, and what its words mean."""
