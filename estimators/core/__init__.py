"""What every topic shares: an estimate, a measure, their words, and the test of a difference."""
