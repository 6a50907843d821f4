from itertools import product

import numpy as np
import pytest

from handrix_core.fingering.search import NoPath, best_path
from training.crf import marginals, marked_loss


def random_tables(seed, order, steps):
    """Some moves are forbidden, but never those among the first candidates."""
    rng = np.random.default_rng(seed)
    sizes = [1] * order + rng.integers(1, 4, steps).tolist()
    tables = []
    for step in range(steps):
        shape = sizes[step : step + order + 1]
        if rng.random() < 0.25:
            shape[0] = 1
        table = np.where(rng.random(shape) < 0.2, np.inf, rng.random(shape))
        table.flat[0] = rng.random()
        tables.append(table)
    return tables


def cells(tables, path):
    order = tables[0].ndim - 1
    padded = (0,) * order + tuple(path)
    return [
        tuple(np.mod(padded[step : step + order + 1], table.shape))
        for step, table in enumerate(tables[: len(path)])
    ]


def cost(tables, path):
    return sum(table[cell] for table, cell in zip(tables, cells(tables, path), strict=False))


def possible_paths(tables):
    paths = product(*(range(table.shape[-1]) for table in tables))
    return [path for path in paths if cost(tables, path) < np.inf]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("window", [0, 1, 2, 4, None])
def test_each_choice_is_the_best_that_the_window_shows(order, window):
    for seed in range(12):
        tables = random_tables(seed, order, 7)
        paths = possible_paths(tables)
        for step in range(len(tables)):
            seen = len(tables) if window is None else step + window + 1
            choice = min((cost(tables, path[:seen]), path[step]) for path in paths)[1]
            paths = [path for path in paths if path[step] == choice]
        assert best_path(tables, window) == list(paths[0])


@pytest.mark.parametrize("window", [3, 6, 25])
def test_long_problems_choose_as_if_cut_off_at_each_window(window):
    rng = np.random.default_rng(window)
    # Changing candidate is dear, so that far steps decide near ones.
    tables = [rng.random((1, 3))] + [rng.random((3, 3)) + 2 * (1 - np.eye(3)) for _ in range(90)]
    path = best_path(tables, window)
    for step in range(1, len(tables)):
        view = [tables[step][[path[step - 1]]], *tables[step + 1 : step + window + 1]]
        assert path[step] == best_path(view)[0]


def test_no_tables_and_no_way_through():
    assert best_path([]) == []
    with pytest.raises(NoPath):
        best_path([np.array([[0, np.inf]]), np.array([[np.inf], [0]])])


@pytest.mark.parametrize("order", [1, 2])
def test_marginals_match_a_sum_over_every_path(order):
    for seed in range(8):
        tables = random_tables(seed, order, 6)
        odds = {path: np.exp(-cost(tables, path)) for path in possible_paths(tables)}
        expected = [np.zeros(table.shape) for table in tables]
        for path, weight in odds.items():
            for share, cell in zip(expected, cells(tables, path), strict=True):
                share[cell] += weight / sum(odds.values())
        energy, shares = marginals(tables)
        assert energy == pytest.approx(-np.log(sum(odds.values())))
        for share, wanted in zip(shares, expected, strict=True):
            assert share == pytest.approx(wanted)

        allowed = [np.arange(t.shape[-1]) == 0 if step == 3 else None for step, t in enumerate(tables)]
        agreeing = sum(weight for path, weight in odds.items() if path[3] == 0)
        assert marked_loss(tables, allowed)[0] == pytest.approx(-np.log(agreeing / sum(odds.values())))
