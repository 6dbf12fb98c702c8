"""A seeded microsimulation of people, and of the census that counts them. See docs/simulated-census.md."""
