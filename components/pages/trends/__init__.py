"""How fertility changed, and why."""
