"""Stage 3: wives to husbands and children to mothers. See docs/linking.md."""
