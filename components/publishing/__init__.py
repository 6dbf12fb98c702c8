"""A dataset as a static website, drawn ahead of time from the same views as the dashboard."""
