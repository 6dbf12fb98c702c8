"""The frame around every page: it turns an address into a View, and a View into Dash components."""
