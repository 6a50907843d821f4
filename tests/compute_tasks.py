"""Tasks for the compute process, which must be able to import them."""

import os
import weakref

_watched = []


def watch(score, *, progress):
    _watched[:] = [weakref.ref(score)]
    return id(score)


def watched_is_alive(*, progress):
    return _watched[0]() is not None


def spin(*, progress):
    while True:
        progress(0.5)


def crash(*, progress):
    os._exit(1)
