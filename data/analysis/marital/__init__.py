"""What only the main page needs."""
