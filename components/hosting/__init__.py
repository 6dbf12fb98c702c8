"""Serving the dashboard to other people. See docs/hosting.md."""
