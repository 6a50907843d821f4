import doctest
import subprocess
import sys
from pathlib import Path

import handrix_core

PAGE = Path(__file__).parents[2] / "docs" / "library.md"


def test_the_documented_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(PAGE), False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert attempted > 15 and not failed


def test_every_public_name_is_documented():
    assert [name for name in handrix_core.__all__ if name not in PAGE.read_text(encoding="utf-8")] == []


def test_the_whole_api_imports_without_qt():
    script = "from handrix_core import *; import sys; print({'PySide6', 'OpenGL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
