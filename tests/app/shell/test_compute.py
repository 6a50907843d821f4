import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from handrix.compute import tasks
from handrix.compute.client import Cancellation, ComputeProcess
from handrix.compute.messages import SharedValues
from handrix.compute.priority import SOLVING
from handrix.shell.catalogue import MUSIC
from handrix_core.body.sympathy.model import PostureModel, built_in_model
from handrix_core.errors import Cancelled, HandrixError, InputError
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import finger
from handrix_core.playing.options import MotionOptions
from tests import compute_tasks
from tests.driving import wait_until, wait_until_solved
from tests.support import piano_score

SCORE = piano_score([60, 62, 64, 65, 67])


@pytest.fixture(scope="module")
def process():
    started = ComputeProcess()
    yield started
    started.end()


def test_results_are_those_of_the_core_and_name_the_windows_own_notes(process):
    fingering = process.call(tasks.solve, Piece(SCORE, Settings()), ())
    assert fingering.placements == finger(SCORE).placements and process.pid != os.getpid()
    score, played = process.call(tasks.play, tasks.Playing(SCORE, fingering, Settings()))
    assert score is SCORE and all(each.note is note for each, note in zip(played, SCORE.notes, strict=True))


def test_a_score_crosses_once_and_is_dropped_with_the_windows(process):
    score = replace(SCORE)
    assert process.call(compute_tasks.watch, score) == process.call(compute_tasks.watch, score)
    assert process.call(compute_tasks.watched_is_alive)
    del score
    assert not process.call(compute_tasks.watched_is_alive)


def test_a_users_own_postures_pose_the_hand_as_they_do_in_the_core(process):
    fingering = finger(SCORE)
    options = MotionOptions(fps=4, postures=PostureModel(built_in_model().postures[:300] / 2))
    source = tasks.MotionSource(tasks.Playing(SCORE, fingering, Settings()), options)
    posed = process.call(tasks.pose, source, range(4)).tracks["right"]
    expected = source.performer.play(range(4)).tracks["right"]
    assert posed.angles == pytest.approx(expected.angles) and posed.skeleton is expected.skeleton


def test_errors_keep_their_kind(process):
    with pytest.raises(InputError, match="not for piano"):
        process.call(tasks.solve, Piece(SCORE, Settings(method="handrix")), ())
    with pytest.raises(RuntimeError, match="AttributeError"):
        process.call(tasks.solve, None, ())


def test_a_running_call_is_cancelled(process):
    cancellation = Cancellation()
    with pytest.raises(Cancelled):
        process.call(compute_tasks.spin, progress=lambda _: cancellation.set(), cancellation=cancellation)


def test_a_task_that_always_kills_the_process_is_reported(process):
    with pytest.raises(HandrixError, match="Your work is unchanged"):
        process.call(compute_tasks.crash)
    assert process.call(tasks.solve, Piece(SCORE, Settings()), ()).placements


def test_the_window_goes_on_after_the_process_is_killed(window, answers):
    from handrix.compute.client import compute_process

    music = window.workspace(MUSIC)
    piece = music.document.value
    music.lesson.resume()
    wait_until(lambda: music.lesson.solver.is_finished)
    killed = compute_process.pid
    music.lesson.solver.solve()
    os.kill(killed, signal.SIGTERM)
    wait_until_solved(window)
    music.lesson.solver.solve()
    wait_until(lambda: music.lesson.solver.is_finished)
    assert compute_process.pid != killed and music.document.value is piece and not answers.errors


def test_the_process_ends_with_a_window_that_is_killed():
    script = "from handrix.compute.client import compute_process as p; p.start(); print(flush=True); input()"
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], stdin=pipe, stdout=pipe) as parent:
        parent.stdout.readline()
        parent.kill()
        # The child inherited this pipe, which closes only when it too has ended.
        assert parent.stdout.read() == b""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no niceness")
def test_the_process_gives_way_to_the_window(process):
    process.call(compute_tasks.watch, SCORE)
    own = os.getpriority(os.PRIO_PROCESS, 0)
    assert os.getpriority(os.PRIO_PROCESS, process.pid) == min(19, own + SOLVING)


def test_a_score_is_sent_whole_though_the_window_reads_it_meanwhile():
    class Interrupting(str):
        def __reduce__(self):
            assert score.index_of
            return str, (str(self),)

    score, shared = replace(SCORE, title=Interrupting("Study")), SharedValues()
    assert shared.loads(shared.dumps(score, whole=score)) == score
