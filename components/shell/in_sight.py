"""No setting acts unseen: each has a control in view, or a chip, or a notice that it was set aside."""

from dataclasses import replace

from components.view import Control, Notice, View
from data.selection import SETTINGS, Selection
from estimators.core.wording import joined
from estimators.own_children.variants import VARIANTS


def _value_in_words(control: Control, value: object) -> str:
    labels = {option.value: option.label for option in control.options or ()}
    values = value if isinstance(value, tuple | list) else [value]
    if not all(one in labels for one in values):
        return SETTINGS[control.setting].describe(value)
    return f"{control.label or SETTINGS[control.setting].label}: {', '.join(labels[one] for one in values)}"


def shown_value(control: Control, selection: Selection) -> object:
    if control.value is not None:
        return control.value
    value = getattr(selection, control.setting)
    return dict(entry.partition("=")[::2] for entry in value).get(control.key, "") if control.key else value


def _pin_in_words(pin: Selection) -> str:
    groups = [pin.place_type, pin.social_class, pin.area, *(pair.partition("=")[2] for pair in pin.where)]
    others = pin.changed(lambda declared: declared.assumption)
    assumed = [SETTINGS[name].describe(value) for name, value in others.items()]
    return "Pinned: " + ", ".join(filter(None, [pin.dataset, *groups, str(pin.year or ""), *assumed]))


def chips_of(view: View) -> dict[str, str]:
    """By setting, the words for every changed assumption, and for whatever else acts from out of sight."""
    selection = view.selection
    changed = selection.changed()
    chips = {
        name: SETTINGS[name].describe(value)
        for name, value in changed.items()
        if name in view.obeys or (view.uses_census and SETTINGS[name].assumption)
    }
    if "pinned" in chips and (pin := selection.pinned_selection()):
        chips["pinned"] = _pin_in_words(pin)
    for control in view.more_controls:
        name, value = control.setting, shown_value(control, selection)
        is_obeyed = isinstance(value, list) or control.key or value == changed.get(name)
        if name in changed and value and is_obeyed and not control.disabled_because:
            chips.setdefault(name, _value_in_words(control, value))
    return chips


def settings_shown(view: View) -> list[str]:
    """What the controls in view and the chips say, for an export."""
    values = [(one, shown_value(one, view.selection)) for one in view.controls if not one.disabled_because]
    chips = chips_of(view)
    shown = [
        _value_in_words(control, value)
        for control, value in values
        if value not in (None, "", (), []) and value is not False and control.setting not in chips
    ]
    return [*shown, *chips.values()]


def with_variant_notice(view: View) -> View:
    """Says so if the variant shown is not the one that was asked for, perhaps on another page."""
    asked = view.selection.focus
    controls = (one for one in (*view.controls, *view.more_controls) if not one.disabled_because)
    control = next((one for one in controls if one.setting == "focus"), None)
    if not asked or not control or control.value in (None, asked):
        return view
    reason = next((option.disabled_because for option in control.options or () if option.value == asked), "")
    if any(reason and reason in notice.text for notice in view.notices):
        return view
    wanted, shown = (VARIANTS[name].label for name in (asked, control.value))
    notice = Notice(joined(f"This view uses “{shown}”, since it cannot use “{wanted}”.", reason))
    return replace(view, notices=[*view.notices, notice])


def carried_on(view: View, asked: Selection) -> Selection:
    """What follows the user to the next page. That includes a group which this page has had to set aside."""
    controls = (*view.controls, *view.more_controls)
    set_aside = {one.setting: getattr(asked, one.setting) for one in controls if one.disabled_because}
    is_same_dataset = asked.dataset == view.selection.dataset
    kept = {name: value for name, value in set_aside.items() if value and name != "year" and is_same_dataset}
    return view.selection.but(**kept).shared()
