import re

import numpy as np
import pytest
from scipy import stats

import desteach as ds
from tests.widgets.driving import having, move, press, tree, words

SPREAD, SERVICE = "Variability (sd ÷ mean)", "Mean service (minutes)"


def picture(explorer):
    return having(explorer, "ds-bars")[1].get("d")


def test_more_variability_means_longer_waits():
    explorer, means, pictures = ds.widgets.variability(), [], set()
    for tenth in range(16):
        move(explorer, SPREAD, tenth / 10)
        data = explorer._data
        means.append(data.waits.mean())
        pictures.add(picture(explorer))
        assert f"mean wait is {means[-1]:.1f} minutes" in words(tree(explorer))
        waits = data.waits[:300][data.waits[:300] > 0]
        heights = np.array(re.findall(r"([\d.]+)V([\d.]+)H", picture(explorer)), float)
        assert len(heights) == len(waits)
        if tenth:  # each bar is as high as its wait, on one scale
            pixels = heights[:, 0] - heights[:, 1]
            assert pixels == pytest.approx(waits * pixels.max() / waits.max(), abs=0.15)
        if tenth:
            law = stats.gamma(100 / tenth**2, scale=4 * tenth**2 / 100)
            assert data.shares[8] == pytest.approx(100 * (law.cdf(4.25) - law.cdf(3.75)))
    assert (means[0], sorted(means), len(pictures)) == (0, means, 16)
    assert means[10] == pytest.approx(16, rel=0.2)  # M/M/1


def test_slower_service_means_longer_waits():
    explorer, means = ds.widgets.variability(1), []
    for tenth in range(20, 49):
        move(explorer, SERVICE, tenth / 10)
        means.append(explorer._data.waits.mean())
        assert f"busy {2 * tenth}% of the time" in words(tree(explorer))
        if tenth <= 35:
            assert means[-1] == pytest.approx(tenth**2 / (50 - tenth) / 10, rel=0.15)  # M/M/1
    assert means == sorted(means)
    move(explorer, SPREAD, 1.5)
    assert explorer._data.waits.mean() > means[-1]
    move(explorer, SPREAD, 0)
    assert explorer._data.waits.max() == 0


def test_other_customers():
    explorer = ds.widgets.variability(1)
    before, shares = picture(explorer), explorer._data.shares
    press(explorer, "Other customers")
    assert picture(explorer) != before
    assert (explorer._data.shares == shares).all()
    with pytest.raises(ValueError, match=r"from 0 to 1\.5"):
        ds.widgets.variability(2)


def test_the_widget_check():
    explorer = ds.widgets.ready()
    for customers in range(8):
        move(explorer, "Customers", customers)
        assert len(having(explorer, "ds-person")) == customers
        assert f"{max(customers - 1, 0)} waiting" in words(tree(explorer))
