"""Operating an explorer from Python, and reading what it shows."""

import html
import re
from xml.etree import ElementTree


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
    return ElementTree.fromstring(re.sub(r"(<img [^>]*)>", r"\1/>", markup))


def having(explorer, *classes):
    return [e for e in tree(explorer).iter() if set(classes) <= set(e.get("class", "").split())]


def words(element):
    return html.unescape("".join(element.itertext()))


def table_rows(explorer):
    return [[words(cell) for cell in row] for row in tree(explorer).iter("tr")]
