from pathlib import Path
from textwrap import dedent

import pytest

from adversary.plugins.resolve import resolve_algorithm


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """Writes mine.py in an empty folder, and loads its `mine`."""
    monkeypatch.chdir(tmp_path)

    def write(text, **parameters):
        Path("mine.py").write_text(dedent(text).lstrip())
        return resolve_algorithm("mine.py:mine", parameters)

    return write
