from handrix_core.formats.scores import write_score
from handrix_core.instruments.solve import finger
from tests.driving import click, click_row, wait_until, wait_until_idle
from tests.picking_passages import ARPEGGIO


def test_choosing_explaining_and_pinning_the_picking_hand(window, tmp_path):
    write_score(path := tmp_path / "study.txt", ARPEGGIO, finger(ARPEGGIO))
    window.open_path(path)
    wait_until(lambda: window.current.opener.imported == path)
    wait_until_idle(window)
    music = window.current

    def plucks():
        wait_until_idle(window)
        return [placement.pluck for placement in music.state.fingering.placements[:4]]

    assert set(music.lesson.buffers[0].nearby.tracks) == {"left", "right"}
    assert music.graphs.isTabVisible(music.graphs.indexOf(music.graphs.picking))
    music.player.picking.setCurrentIndex(2)
    music.player.picking.activated.emit(2)
    assert plucks() == ["p", "i", "m", "a"]
    music.player.keep_written.click()
    assert plucks() == ["down", "up", "down", "up"]

    music.panels.setCurrentWidget(music.why)
    music.state.select([music.state.score.notes[1].id])
    reasons = music.why.picking
    wait_until(lambda: reasons.explanation)
    assert "off it" in reasons.sentence.text()
    click_row(reasons.plucks, 0)
    assert plucks() == ["down", "down", "down", "up"]
    wait_until(reasons.unpin.isVisible)
    click(reasons.unpin)
    assert plucks()[1] == "up"
