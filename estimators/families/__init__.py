"""Marriage, the gaps between siblings, and children ever born. See docs/families.md."""
