import numpy as np
import pytest

from handrix_core.errors import InputError
from handrix_core.motion.curves import Curves, Nudge
from handrix_core.motion.reduction import Statistics, Thresholds, reduce_curves


def curves(**named):
    values = np.column_stack(list(named.values()))
    return Curves(tuple(named), np.arange(len(values)) / 30, values)


def planted(seed=0):
    a, b, c, noise = np.random.default_rng(seed).standard_normal((4, 2000))
    return curves(
        with_a=4 * a + 0.3 * noise + 7,
        a=20 * a + 30,
        against_b=-5 * b + 0.2 * noise,
        b=12 * b,
        alone=6 * c,
        still=40 + 0.01 * noise,
        frozen=np.full(2000, 0.1),
    )


def at_angles(**named):
    """Curves whose correlation is the cosine of the angle between them."""
    phase = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    return curves(**{name: size * np.sin(phase + np.radians(angle)) for name, (size, angle) in named.items()})


def relations(rig):
    return {item.curve: (item.controller, item.sign) for item in rig.dependents}


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_exactly_the_planted_relations(seed):
    rig = reduce_curves(planted(seed))
    assert rig.kept == ("a", "b", "alone")
    assert [item.curve for item in rig.constants] == ["still", "frozen"]
    assert relations(rig) == {"with_a": ("a", 1), "against_b": ("b", -1)}


def test_rebuilt_curves_keep_their_mean_and_deviation():
    clip = planted()
    rebuilt = reduce_curves(clip).apply(clip).values
    assert rebuilt.mean(axis=0) == pytest.approx(clip.values.mean(axis=0))
    assert rebuilt.std(axis=0)[:5] == pytest.approx(clip.values.std(axis=0)[:5])


def test_the_distances_are_those_of_the_papers_formulas():
    clip = planted()
    a, b = ((curve - curve.mean()) / curve.std() for curve in clip.values.T[[0, 2]])
    statistics = Statistics(clip)
    assert statistics.rmsd1[0, 2] == pytest.approx(np.sqrt(np.mean((a - b) ** 2)))
    assert statistics.rmsd2[0, 2] == pytest.approx(np.sqrt(np.mean((a + b) ** 2)))


def test_a_chain_goes_to_its_root_even_past_the_threshold():
    rig = reduce_curves(at_angles(a=(10, 208), b=(20, 194), c=(30, 0)))
    assert relations(rig) == {"a": ("c", -1), "b": ("c", -1)}
    assert rig.dependents[0].rmsd > 0.3


def test_of_two_controllers_the_one_that_deviates_more_wins():
    assert relations(reduce_curves(at_angles(a=(10, 0), near=(20, -8), large=(30, 15)))) == {
        "a": ("large", 1)
    }


def test_a_protected_curve_is_kept():
    rig = reduce_curves(planted(), Thresholds(protected=frozenset({"with_a", "still"})))
    assert {"with_a", "still"} <= set(rig.kept)
    with pytest.raises(InputError, match="no curve called nope"):
        reduce_curves(planted(), Thresholds(protected=frozenset({"nope"})))


@pytest.mark.parametrize("count", range(1, 7))
def test_a_number_of_curves_can_be_asked_for(count):
    statistics = Statistics(planted())
    assert len(statistics.rig(statistics.thresholds_for(count, Thresholds())).kept) == count


def test_dependents_follow_an_edit_on_another_clip():
    rig, other = reduce_curves(planted()), planted(5)
    change = rig.apply(other.nudged([Nudge("b", 10.0, 1.0, 12.0)])).values - rig.apply(other).values
    assert change[300].tolist() == pytest.approx([0, 0, -5, 12, 0, 0, 0], abs=0.05)


def test_noise_moves_only_the_rebuilt_curves():
    clip = planted()
    rig = reduce_curves(clip)
    assert (rig.apply(clip, noise=2).values - rig.apply(clip).values).std(axis=0) == pytest.approx(
        [2, 0, 2, 0, 0, 2, 2]
    )


def test_pca_error_is_that_of_its_projection():
    statistics = Statistics(planted())
    left = statistics.pca_values(2) - statistics.curves.values
    assert statistics.pca_error(2) == pytest.approx(np.sqrt(np.mean(left**2)))
