"""Total fertility from age pyramids: of users' tables, of censuses, and of England and Wales."""
