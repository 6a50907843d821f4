import gc
import weakref
from dataclasses import replace

from handrix_core.fingering.cache import ScoreCache
from tests.support import piano_score


def test_work_is_kept_for_the_same_score_and_key_only():
    cache, score = ScoreCache(), piano_score([60])
    first = cache.get(score, 1, object)
    assert cache.get(score, 2, object) is not first
    assert cache.get(replace(score), 1, object) is not first
    assert cache.get(score, 1, object) is first


def test_passing_excerpts_do_not_push_out_a_score_but_many_live_ones_do():
    cache, score = ScoreCache(), piano_score([60])
    first = cache.get(score, None, object)
    for _ in range(20):
        cache.get(replace(score), None, object)
    assert cache.get(score, None, object) is first
    others = [replace(score) for _ in range(20)]
    for other in others:
        cache.get(other, None, object)
    assert cache.get(score, None, object) is not first


def test_a_score_is_not_kept_alive():
    cache, score = ScoreCache(), piano_score([60])
    cache.get(score, None, object)
    watched = weakref.ref(score)
    del score
    gc.collect()
    assert watched() is None
