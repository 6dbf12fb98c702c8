"""Three small Dash components. The browser's halves are assets/html_component.js and assets/controls.js."""

from typing import Any

from dash.development.base_component import Component
from markupsafe import Markup


class _OwnComponent(Component):
    _namespace = "fertility_explorer_html"

    def __init__(self, **properties: Any) -> None:
        self._prop_names = self.available_properties = list(properties)
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__()
        # Given as keywords, each would make Dash search the disk for a package named after the namespace.
        vars(self).update(properties)

    def to_plotly_json(self) -> dict[str, Any]:
        properties = {name: getattr(self, name) for name in self._prop_names}
        return {"props": properties, "type": self._type, "namespace": self._namespace}


class Html(_OwnComponent):
    """A whole piece of rendered HTML. Parts that are not Markup are escaped.

    A table of a thousand `html.Td` components takes the browser most of a second; as one string it takes a
    few milliseconds.
    """

    _type = "Html"

    def __init__(self, *parts: str, tag: str = "div", class_name: str = "") -> None:
        super().__init__(markup=str(Markup().join(parts)), tag=tag, className=class_name)


class Card(_OwnComponent):
    """A block's HTML, above and below its own controls and its plot, if it has them.

    Dash's own Graph draws a plot twice, and draws those out of sight before any is shown.
    """

    _type = "Card"

    def __init__(
        self,
        block: str,
        class_name: str,
        top: str,
        foot: str,
        plot: dict[str, Any] | None,
        controls: list[dict[str, Any]],
    ) -> None:
        super().__init__(
            id=f"block-{block}",
            className=class_name,
            top=str(top),
            foot=str(foot),
            plot=plot,
            controls=controls,
        )


class FormControls(_OwnComponent):
    """The browser's own selects, tick boxes and sliders.

    Dash's dropdowns, checklists and sliders each fail axe-core with serious violations.
    """

    _type = "FormControls"

    def __init__(self, controls: list[dict[str, Any]], query: str) -> None:
        """A new `query` puts every control back to the value given, whatever the user left in it."""
        super().__init__(controls=controls, query=query)
