import pytest

from handrix_core.music.chord_names import likeliest_key, note_class, parse_chord, transposed_name


@pytest.mark.parametrize(
    ("names", "notes"),
    [
        ("C Cmaj CM Cdur C-dur Do DO", "C E G"),
        ("Am Ami Amin A- Amoll Lam LAm Aminor", "A C E"),
        ("Bm Hm Hmi Sim", "B D F#"),
        ("Eb Es E♭ Mib", "Eb G Bb"),
        ("F#m Fism Fismi F♯m", "F# A C#"),
        ("Ab As", "Ab C Eb"),
        ("Asus Asus4 A4 A4sus", "A D E"),
        ("Esus2 E2", "E F# B"),
        ("Assus4", "Ab Db Eb"),
        ("Cmaj7 CM7 CΔ CΔ7 C7M C7maj Cma7 Cj7 C(maj7)", "C E G B"),
        ("Bm7b5 Bø Bø7 Bm7(b5) Bm7-5 Hmi7/5-", "B D F A"),
        ("Cdim7 C°7 Co7", "C Eb Gb A"),
        ("Cdim C°", "C Eb Gb"),
        ("Faug F+ F(#5) F5+", "F A C#"),
        ("Fadd9 F(add9) Fadd2 F(9)", "F A C G"),
        ("AmM7 Am(maj7) Ammaj7 Am7M Am7+", "A C E G#"),
        ("C6/9 C69 C6add9", "C E G A D"),
        ("G7sus4 G7sus G74 G7/4", "G C D F"),
        ("E7#9 E7(#9) E7+9", "E G# B D G"),
        ("G13", "G B D F A E"),
        ("E5 E(no3)", "E B"),
        ("D/F# D/Fis D/f#", "D F# A"),
        ("Am/G", "A C E G"),
    ],
)
def test_the_notes_of_a_name(names, notes):
    for name in names.split():
        assert parse_chord(name).pitch_classes == set(map(note_class, notes.split())), name


@pytest.mark.parametrize(
    "word",
    [
        "I",
        "a",
        "Add",
        "Bad",
        "Ago",
        "Go",
        "Amen",
        "Dome",
        "Fade",
        "Be",
        "C77",
        "C8",
        "Cx",
        "G/",
        "C(7",
        "Dad",
        "Ed",
        "Ah",
        "Amor",
        "Halt",
    ],
)
def test_words_are_no_chords(word):
    assert parse_chord(word) is None


def test_foreign_names_are_given_in_english():
    assert [str(parse_chord(name)) for name in ("Hmi7", "Es", "D/Fis", "Solm")] == ["Bm7", "Eb", "D/F#", "Gm"]
    assert str(parse_chord("B7", b_is_flat=True)) == "Bb7"


@pytest.mark.parametrize(
    ("before", "semitones", "key", "after"),
    [
        ("G D/F# Em7 N.C.", 2, 3, "A E/G# F#m7 N.C."),
        ("G Em C", 1, -4, "Ab Fm Db"),
        ("A Am", 1, None, "Bb Bbm"),
    ],
)
def test_transposition_spells_for_the_new_key(before, semitones, key, after):
    assert [transposed_name(name, semitones, key) for name in before.split()] == after.split()


@pytest.mark.parametrize(("names", "key"), [("G D Em C", 1), ("Am Dm E7 Am", 0), ("Eb Ab Bb7", -3)])
def test_the_key_of_a_song(names, key):
    assert likeliest_key([parse_chord(name) for name in names.split()]) == key
