import io
import random
import zipfile

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import parse_score

NOISE = random.Random(1).randbytes(5 * 2**20)


def archive(*names):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as packed:
        for name in names:
            packed.writestr(name, "<a/>")
    return stream.getvalue()


KINDS = {
    "a 3D model .glTF": b"glTF\x02\0\0\0" + NOISE,
    "a 3D model": b'{\n "asset": {"version": "2.0"}}',
    "a Word document.*save it as plain text": archive("[Content_Types].xml", "word/document.xml"),
    "a Word or other Office": b"\xd0\xcf\x11\xe0" + NOISE,
    "a zip archive.*unpack it": archive("song.txt"),
    "a MuseScore file.*export it": archive("META-INF/container.xml", "song.mscx"),
    "a rich text": b"{\\rtf1 G D Em C}",
    "a sound recording": b"RIFF\0\0\0\0WAVE" + NOISE,
    "a video": b"\0\0\0\x18ftypmp42" + NOISE,
    "a binary file": NOISE,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_of_another_kind_is_called_that(kind):
    with pytest.raises(InputError, match=f"this is {kind}"):
        parse_score(KINDS[kind], Choice())
