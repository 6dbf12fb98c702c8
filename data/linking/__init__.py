"""Link wives to husbands and children to mothers, from relationships in words. See docs/linking.md."""

from data.linking.linker import link
from data.linking.relationships import is_head, is_servant, is_step

__all__ = ["is_head", "is_servant", "is_step", "link"]
