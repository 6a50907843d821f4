from itertools import pairwise

from handrix.music.editing.glyphs import text_width
from handrix.music.tab.layout import TabLayout
from handrix.music.tab.spacing import WORDS_SIZE, Spacing
from tests.tab_samples import read


def test_a_bar_widens_for_its_words_and_rows_come_only_where_needed(qapp):
    score = read(
        "G" + " " * 44 + "D\nWalking down the long and very dusty old lane again\n\n" + "| C |\n" * 12
    )
    first, *_, last = TabLayout(Spacing(score), 900, comparing=False).lines
    for lyric, following in pairwise(score.lyrics):
        assert first.x_at(following.onset) - first.x_at(lyric.onset) > 0.9 * text_width(
            lyric.text, WORDS_SIZE
        )
    assert first.names_y < first.words_y < first.position_y < first.staff_top
    assert last.staff_top < first.staff_top
