from dataclasses import replace

from handrix_core.fingering.cache import ScoreCache, SizedCache
from tests.support import piano_score


def test_work_is_kept_for_the_same_score_and_key_only():
    cache, score = ScoreCache(), piano_score([60])
    first = cache.get(score, 1, object)
    assert cache.get(score, 2, object) is not first
    assert cache.get(replace(score), 1, object) is not first
    assert cache.get(score, 1, object) is first


def test_a_few_excerpts_do_not_push_out_a_score_but_many_long_scores_do():
    cache, score, long = ScoreCache(), piano_score([60]), piano_score([60] * 3000)
    first = cache.get(score, None, object)
    for _ in range(20):
        cache.get(replace(score), None, object)
    assert cache.get(score, None, object) is first
    for key in range(10):
        cache.get(long, key, object)
    assert cache.get(score, None, object) is not first


def test_a_value_over_the_budget_is_kept_alone():
    cache = SizedCache(10, len)
    cache.keep(1, "abc")
    cache.keep(2, "x" * 50)
    assert (cache.get(1), cache.get(2)) == (None, "x" * 50)
