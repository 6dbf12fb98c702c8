"""Pages, controls and figures."""
