"""Setting what was read and counted against what is likely, and telling the user."""
