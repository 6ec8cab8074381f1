import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from rich.console import Console

from adversary.cli.encodings import spell_out_symbols
from adversary.views.terminal.output import say

LINE = "  at most  5.4  the paper's bound, as docs/refined-bound.md has it"


def said(terminal, **options):
    console = Console(file=io.StringIO(), force_terminal=terminal, width=48)
    say(console, LINE, **options)
    return console.file.getvalue().splitlines()


def test_a_terminal_gets_whole_words_below_their_column():
    assert said(terminal=True) == [
        "  at most  5.4  the paper's bound, as",
        "                docs/refined-bound.md has it",
    ]


def test_files_and_commands_get_whole_lines():
    assert said(terminal=False) == said(terminal=True, wrap=False) == [LINE]


@pytest.mark.parametrize(
    ("encoding", "spelled"),
    [
        ("ascii", "beta <= 9*sqrt(2) - sqrt(2) + alpha^2 \\xe9"),
        ("cp1252", "beta <= 9*sqrt(2) - sqrt(2) + alpha² é"),
    ],
)
def test_symbols_are_spelled_out_where_the_encoding_lacks_them(encoding, spelled):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    spell_out_symbols(stream)
    stream.write("β ≤ 9√2 − √2 + α² é")
    assert stream.buffer.getvalue().decode(encoding) == spelled


def test_help_works_in_ascii():
    done = subprocess.run(
        [sys.executable, "-m", "adversary", "--help"],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        cwd=Path(__file__).parents[3],
        capture_output=True,
        check=True,
    )
    assert b"1 + sqrt(2)" in b" ".join(done.stdout.split())
