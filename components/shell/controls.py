"""Controls as Dash components. assets/navigation.js writes their changes to the URL."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.view import Control, Option
from data.selection import SETTINGS, Selection

_SEARCHABLE_FROM = 12


def _value(control: Control, selection: Selection) -> Any:
    value = getattr(selection, control.setting) if control.value is None else control.value
    if isinstance(value, bool):
        return ["1"] if value else []
    return list(value) if isinstance(value, tuple) else value


def control_state(control: Control, selection: Selection) -> dict[str, Any]:
    """What the browser needs to tell a user's change from a redraw, and to keep the URL short."""
    declared = SETTINGS[control.setting]
    return {
        "value": _value(control, selection),
        "default": declared.default,
        "isSwitch": declared.kind is bool,
        "resets": list(control.resets),
    }


def _options(control: Control) -> list[Option]:
    if control.options is not None:
        return list(control.options)
    return [Option(value, label) for value, label in (SETTINGS[control.setting].choices or {}).items()]


def _reasons(options: list[Option]) -> list[str]:
    """Why tick boxes are disabled, in words that stay on the page: a phone has no hover."""
    by_reason: dict[str, list[str]] = {}
    for option in options:
        if option.disabled_because:
            by_reason.setdefault(option.disabled_because, []).append(option.label.partition(":")[0])
    return [f"{', '.join(labels)}: {reason}" for reason, labels in by_reason.items()]


def render_control(control: Control, selection: Selection) -> Component:
    declared, options = SETTINGS[control.setting], _options(control)
    common: dict[str, Any] = {"id": {"control": control.setting}, "value": _value(control, selection)}
    label, is_off = control.label or declared.label, bool(control.disabled_because)
    hints = [control.disabled_because or control.hint]
    widget: Component
    if declared.kind is bool:
        kind = "switch"
        widget = dcc.Checklist([{"value": "1", "label": label, "disabled": is_off}], **common)
    elif control.widget == "radio" or declared.kind is tuple:
        kind = "choices"
        items: Any = [
            {"value": o.value, "label": o.label, "disabled": is_off or bool(o.disabled_because)}
            for o in options
        ]
        widget = (dcc.Checklist if declared.kind is tuple else dcc.RadioItems)(items, **common)
        hints += _reasons(options)
    elif declared.between and control.options is None:
        low, high = declared.between
        label += f" ({declared.unit.strip()})" if declared.unit else ""
        if control.widget == "number":
            kind = "number-box"
            widget = dcc.Input(type="number", debounce=True, disabled=is_off, step="any", **common)
        else:
            kind = "slider"
            widget = dcc.Slider(low, high, declared.step, marks=None, disabled=is_off, **common)
    else:
        kind = "dropdown"
        items = [
            {
                "value": option.value,
                "label": f"{option.label} ({option.disabled_because})"
                if option.disabled_because
                else option.label,
                "disabled": bool(option.disabled_because),
            }
            for option in options
        ]
        searchable = len(items) >= _SEARCHABLE_FROM
        widget = dcc.Dropdown(
            items, clearable=False, searchable=searchable, disabled=is_off, maxHeight=320, **common
        )
    legend = [] if kind == "switch" else [html.Legend(label, title=declared.help)]
    hint = html.P("\n".join(filter(None, hints)), className="hint")
    return html.Fieldset(
        [*legend, widget, hint], id=f"control-{control.setting}", className=f"control {kind}"
    )
