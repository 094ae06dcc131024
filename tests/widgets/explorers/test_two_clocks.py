import asyncio
from fractions import Fraction
from math import ceil
from statistics import mean

import pytest

import desteach as ds
from desteach.widgets.explorers.two_clocks.race import CALLS, STEPS
from tests.widgets.driving import having, move, press, tree, words


def by_fractions(calls, step):
    """The noticed times of arrival and of hanging up, by a recursion in exact arithmetic."""
    gaps, services = ([Fraction(str(x)) for x in xs] for xs in CALLS[calls])
    free, times = [0, 0], []
    for i, service in enumerate(services):
        arrival = ceil(sum(gaps[: i + 1]) / step) * step
        end = max(arrival, free[0]) + ceil(service / step) * step
        free = sorted([end, free[1]])
        times.append((arrival, end))
    return times


@pytest.mark.parametrize("calls", CALLS)
def test_every_step_size(calls):
    race = ds.widgets.two_clocks()
    move(race, "Calls", calls)
    exact = mean(end - arrival for arrival, end in by_fractions(calls, Fraction(1, 100)))
    for size in (*STEPS, *STEPS[:1]):
        move(race, "Step size (minutes)", size)
        step = Fraction(str(size))
        times = by_fractions(calls, step)
        steps = int(max(end for _, end in times) / step)
        wasted = steps - len({time for pair in times for time in pair})
        error = float(100 * (mean(end - arrival for arrival, end in times) / exact - 1))
        text = words(tree(race))
        assert f"takes {steps:,} steps and wastes {wasted:,}." in text
        assert f"Steps wasted: {100 * wasted / steps:.1f}%" in text
        assert f"Error in the mean time per call: {error:.1f}%" in text
        assert f"exactly {float(exact):.2f}" in text
        assert len(having(race, "ds-person")) == 2 * len(times)
        assert text.count("finished in") == 2


def test_every_move_of_a_race():
    race = ds.widgets.two_clocks(step=1)
    press(race, "Start")
    assert not having(race, "ds-person")
    events = [3, 6, 8, 9, 11, 12, 14, 15, 17, 18, 20, 21, 23, 24, 26]
    for moves in range(1, 29):
        press(race, "Next")
        text = words(tree(race))
        assert f"step 1at t = {moves}waiting" in text
        jumping = f"at t = {events[moves - 1]}" if moves < 16 else "finished in 16 moves"
        assert f"Next event{jumping}" in text
    move(race, "Moves made", 29)
    assert "finished in 29 moves" in words(tree(race))
    press(race, "Back")
    assert race._data.moves == 28


def test_a_coarse_step_shows_lateness_and_a_queue_and_an_exact_one_does_not():
    coarse, exact = ds.widgets.two_clocks(4), ds.widgets.two_clocks(0.5)
    assert (len(having(coarse, "ds-late")), len(having(exact, "ds-late"))) == (9, 1)  # 1: legend
    assert having(coarse, "ds-waiting")
    assert not having(exact, "ds-waiting")


def test_play_gets_through_thousands_of_moves_in_few_frames():
    async def scenario():
        race, frames = ds.widgets.two_clocks(0.01), []
        pace = race._player._pace
        race._player._pace = lambda moves: (0, pace(moves)[1])
        race._controls["Moves made"].observe(lambda change: frames.append(change.new), "value")
        move(race, "Play", True)
        for _ in range(300):
            await asyncio.sleep(0)
        assert (frames[:17], frames[-1]) == (list(range(17)), 2900)
        assert len(frames) < 70

    asyncio.run(scenario())


def test_bad_input():
    with pytest.raises(ValueError, match="step must be one of"):
        ds.widgets.two_clocks(0.7)
    with pytest.raises(ValueError, match="calls must be"):
        ds.widgets.two_clocks(calls="many")
