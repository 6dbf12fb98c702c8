"""What an age structure alone says of fertility."""
