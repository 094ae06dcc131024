"""What holds for every explorer: Reset, independent copies, no leaks, and a place in the demos."""

import asyncio
import random

import ipywidgets as w
import pytest
from ipywidgets.widgets.widget import _instances as open_widgets

import desteach as ds
from desteach.widgets.explorers.demos.moments import MOMENTS, TOPICS
from tests.widgets.driving import move, positions, press, tree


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


@pytest.mark.parametrize("name", MOMENTS)
def test_a_copy_is_not_disturbed_and_reset_brings_the_moment_back(name):
    async def session():  # Play needs a running loop
        explorer, copy, rng = MOMENTS[name].open(), MOMENTS[name].open(), random.Random(name)
        start, seen = state(explorer), []
        for _ in range(12):
            fiddle(explorer, rng)
            seen.append(state(explorer))
        assert any(other != start for other in seen)
        assert state(copy) == state(MOMENTS[name].open()) == start
        press(explorer, "Reset")
        assert state(explorer) == start

    asyncio.run(session())


def test_the_menu_reaches_every_explorer_and_leaves_no_widget_behind():
    hall, shown = ds.widgets.demos(), set()
    before = len(open_widgets)
    for topic, moments in TOPICS.items():
        hall._topic.value = topic
        for name, moment in moments.items():
            hall._moment.value = name
            shown.add(type(hall.children[-1]).__module__.removesuffix(".widget").rpartition(".")[2])
            assert moment.settings.items() <= state(hall.children[-1])[0].items()
    hall._topic.index = 0
    assert shown == set(ds.widgets.__all__) - {"demos", "to_html"}
    assert len(open_widgets) == before


@pytest.mark.parametrize("make", [ds.widgets.gallery, ds.widgets.inversion, ds.widgets.trainer])
def test_controls_that_come_and_go_are_freed(make):
    explorer, rng = make(), random.Random(1)
    before = len(open_widgets)
    for _ in range(60):
        fiddle(explorer, rng)
    press(explorer, "Reset")
    assert len(open_widgets) == before


def test_a_moment_by_its_name():
    assert "RANDU" in repr(ds.widgets.demos("RANDU's planes"))
    with pytest.raises(ValueError, match="Did you mean 'A step too coarse'"):
        ds.widgets.demos("too coarse")
