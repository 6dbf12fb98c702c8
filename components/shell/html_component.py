"""One Dash component for a whole piece of rendered HTML.

A table of a thousand `html.Td` components takes the browser most of a second; as one string it takes a few
milliseconds. The browser's half is in assets/html_component.js.
"""

from typing import ClassVar

from dash.development.base_component import Component
from markupsafe import Markup


class Html(Component):
    _namespace = "fertility_explorer_html"
    _type = "Html"
    _children_props: ClassVar[list[str]] = []  # type: ignore[misc]
    _base_nodes: ClassVar[list[str]] = []  # type: ignore[misc]

    def __init__(self, *parts: str, tag: str = "div", class_name: str = "") -> None:
        """Parts that are not Markup are escaped."""
        self._prop_names = self.available_properties = ["markup", "tag", "className"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__()
        # Given as keywords, each would make Dash search the disk for a package named after the namespace.
        self.markup, self.tag, self.className = str(Markup().join(parts)), tag, class_name
