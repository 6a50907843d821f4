from dataclasses import replace

from handrix.music.panels.guitar_options import GuitarOptions
from handrix.music.state import MusicState
from handrix.shell.transport import Transport
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import GuitarStyle, Settings
from tests.support import piano_score, tab_score


def test_the_style_shows_its_guess_and_both_choices_can_be_undone(qtbot):
    state = MusicState(Piece(tab_score([(1, 0)]), Settings()), Transport())
    qtbot.addWidget(options := GuitarOptions(state))
    assert options.guitar_style.currentText() == "Style: Classical (guessed)"
    state.edit_score("Instrument", replace(state.score, program=28))
    assert options.guitar_style.currentText() == "Style: Steel-string (guessed)"
    options.guitar_style.activated.emit(1)
    options.thumb.click()
    assert state.settings.style is GuitarStyle.CLASSICAL and state.settings.fretting_thumb
    state.document.history.undo()
    assert options.guitar_style.currentText() == "Style: Classical" and not options.thumb.isChecked()
    state.edit_score("Instrument", piano_score([60]))
    assert options.guitar_style.isHidden() and options.thumb.isHidden()
