from handrix.shell.garbage import is_full_collection_due

MINUTE = 600


def test_the_long_collection_waits_for_rest_but_not_for_ever():
    assert is_full_collection_due(MINUTE, 0.0) and not is_full_collection_due(MINUTE // 2, 0.0)
    assert is_full_collection_due(10 * MINUTE, 1.0) and not is_full_collection_due(5 * MINUTE, 1.0)
