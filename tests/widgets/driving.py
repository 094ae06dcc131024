"""Operating an explorer from Python, and reading what it shows."""

import html
import re
from xml.etree import ElementTree

import ipywidgets as w


def press(explorer, label):
    """Button.click would swallow an exception, so call the handlers directly."""
    button = explorer._controls[label]
    for handler in button._click_handlers.callbacks:
        handler(button)


def move(explorer, label, value):
    explorer._controls[label].value = value
    assert explorer._controls[label].value == value


def tree(explorer):
    """The view, which must be well formed and hold no broken coordinate."""
    markup = explorer._view.value
    assert not re.search(
        r'="[^"]*\b(nan|inf)\b|(width|height|r)="-',
        re.sub(r'(title|label|alt)="[^"]*"', "", markup),
    )
    return ElementTree.fromstring(markup)


def having(explorer, *classes):
    return [e for e in tree(explorer).iter() if set(classes) <= set(e.get("class", "").split())]


def words(element):
    return html.unescape("".join(element.itertext()))


def table_rows(explorer):
    return [[words(cell) for cell in row] for row in tree(explorer).iter("tr")]


def positions(explorer, label, most=12):
    """A control's values: all of a dropdown's, and a slider's at even steps with both ends."""
    control = explorer._controls[label]
    if hasattr(control, "options"):
        return [o[1] if isinstance(o, tuple) else o for o in control.options]
    steps = round((control.max - control.min) / control.step)
    places = sorted({round(k * steps / most) for k in range(most + 1)})
    return [min(round(control.min + k * control.step, 9), control.max) for k in places]


def sweep(explorer, *labels, most=12):
    """Go through every combination of these controls' positions, and check each view."""
    if not labels:
        tree(explorer)
        yield ()
        return
    for value in positions(explorer, labels[0], most):
        move(explorer, labels[0], value)
        yield from ((value, *rest) for rest in sweep(explorer, *labels[1:], most=most))


def mark_count(explorer, css):
    """The dots or bars in the first path of this class."""
    return next(e for e in having(explorer, css) if e.tag == "path").get("d").count("M")


def state(explorer):
    values = {label: getattr(c, "value", None) for label, c in explorer._controls.items()}
    return values, [part.value for part in explorer.children if isinstance(part, w.HTML)]


def fiddle(explorer, rng):
    """One move of any control that is on show."""
    shown = [label for label, c in explorer._controls.items() if c.layout.display != "none"]
    label = rng.choice([label for label in shown if label != "Reset"])
    control = explorer._controls[label]
    if getattr(control, "disabled", False):
        return
    if isinstance(control, w.Button):
        press(explorer, label)
    elif isinstance(control, w.ToggleButton):
        control.value = not control.value
    elif isinstance(control, w.Text):
        control.value = rng.choice(["1", "", "x", "<b>"])
    elif not isinstance(control, w.FileUpload):
        move(explorer, label, rng.choice(positions(explorer, label, most=4)))
    tree(explorer)
