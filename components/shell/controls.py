"""Controls, described for assets/controls.js, which draws them and writes their changes to the URL."""

import re
from collections.abc import Sequence
from typing import Any

from components.shell.html_component import FormControls
from components.shell.in_sight import shown_value
from components.view import Control, Option
from data.selection import SETTINGS, Selection
from data.selection.settings.declare import Setting


def _widget(control: Control, declared: Setting) -> str:
    if declared.kind is bool:
        return "switch"
    if control.key:
        return "dropdown"
    if declared.kind is tuple:
        return "several" if control.widget == "dropdown" else "checkbox"
    if control.widget != "auto":
        return control.widget
    return "slider" if declared.between and control.options is None else "dropdown"


def _reasons(options: Sequence[Option]) -> list[str]:
    """Why tick boxes are disabled, in words that stay on the page: a phone has no hover."""
    by_reason: dict[str, list[str]] = {}
    for option in options:
        if option.disabled_because:
            by_reason.setdefault(option.disabled_because, []).append(option.label)
    return [f"{'; '.join(labels)}: {reason}" for reason, labels in by_reason.items()]


def described(control: Control, selection: Selection) -> dict[str, Any]:
    declared = SETTINGS[control.setting]
    widget, label = _widget(control, declared), control.label or declared.label
    options = control.options or [Option(*choice) for choice in (declared.choices or {}).items()]
    reasons = _reasons(options) if widget in ("radio", "checkbox") else []
    hints = [control.disabled_because or control.hint, *reasons]
    entries = getattr(selection, control.setting) if control.key else ()
    return {
        "id": "-".join(filter(None, [control.setting, re.sub(r"\W", "-", control.key)])),
        "name": control.setting,
        "key": control.key,
        "others": [entry for entry in entries if not entry.startswith(f"{control.key}=")],
        "widget": widget,
        "label": f"{label} ({declared.unit.strip()})" if declared.unit else label,
        "help": declared.help,
        "hint": "\n".join(filter(None, hints)),
        "disabled": bool(control.disabled_because),
        "value": shown_value(control, selection),
        "initial": declared.default,
        "resets": list(control.resets),
        "options": [[option.value, option.label, option.disabled_because] for option in options],
        "range": [*(declared.between or ()), declared.step],
    }


def render_controls(controls: Sequence[Control], selection: Selection) -> FormControls:
    return FormControls([described(control, selection) for control in controls], selection.to_query()[:2000])


def _alone(control: Control, option: Option) -> str:
    if option.alone is not None:
        return option.alone
    # A census's year speaks for itself, but no other figure does.
    if option.label[:1].isdigit() and not control.setting.endswith(("year", "dataset")):
        return f"{control.label or SETTINGS[control.setting].label}: {option.label}"
    return option.label


def chosen_in_words(controls: Sequence[Control], selection: Selection) -> str:
    """What is chosen, for the button that stands for the controls on a phone."""
    words = (
        _alone(control, option)
        for control in controls
        if not control.disabled_because and (value := shown_value(control, selection))
        for option in control.options or ()
        if option.value == value
    )
    return " · ".join(filter(None, words))
