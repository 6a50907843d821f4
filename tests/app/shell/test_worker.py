import threading
import time

from handrix.shell.transport import Transport
from handrix.shell.worker import Worker
from handrix_core.errors import InputError
from tests.driving import wait_until


def test_a_newer_job_cancels_the_older_and_its_result_never_shows(qtbot):
    worker, shown, started = Worker(), [], threading.Event()

    def endless(job):
        job.deliver(shown.append, "stale")
        started.set()
        while True:
            job.progress(0.5)

    worker.submit(endless, shown.append)
    started.wait()
    worker.submit(lambda _: threading.current_thread() is threading.main_thread(), shown.append)
    wait_until(lambda: not worker.busy)
    assert shown == [False]
    worker.shut_down()


def test_an_input_error_becomes_a_message(qtbot):
    def refuse(_):
        raise InputError("no strings", "line 3", "a.txt")

    worker, messages = Worker(), []
    worker.failed.connect(messages.append)
    worker.submit(refuse)
    wait_until(lambda: messages)
    assert messages == ["a.txt: line 3: no strings"]
    worker.shut_down()


def test_playback_keeps_time_when_frames_are_dropped(qtbot, monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    transport = Transport()
    transport.set_duration(10)
    transport.set_speed(0.5)
    transport.play()
    clock[0] += 3
    wait_until(lambda: transport.time)
    assert transport.time == 1.5
    clock[0] += 30
    wait_until(lambda: not transport.playing)
    assert transport.time == 10


def test_queued_work_waits_its_turn_and_cancel_drops_it(qtbot):
    worker, done = Worker(), []
    for name in "abc":
        worker.queue(lambda _, name=name: name, done.append)
    wait_until(lambda: not worker.busy)
    for name in "de":
        worker.queue(lambda _, name=name: name, done.append)
    worker.cancel()
    worker.queue(lambda _: "f", done.append)
    wait_until(lambda: not worker.busy)
    assert done == list("abcf")
    worker.shut_down()
