import re

import pytest

from adversary.cli.commands import COMMANDS


def sections(text):
    """What is listed under each heading."""
    found = re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.MULTILINE)
    return {heading: re.findall(r"^  ([\w-]+)", body, re.MULTILINE) for heading, body in found}


def test_each_command_stands_under_one_purpose(cli):
    listed = sections(cli("--help").out)
    del listed["options"]
    assert sorted(name for names in listed.values() for name in names) == sorted(COMMANDS)
    assert listed["prove a result"] == ["lemma", "prove", "bound"]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_flag_stands_under_one_heading(cli, command):
    text = cli(command, "--help").out
    listed = [name for heading, names in sections(text).items() if "the " in heading for name in names]
    expected = [names[0].replace("files", "FILE") for names, _ in COMMANDS[command].flags]
    assert sorted(listed) == sorted([*expected, "--json"])
    assert text.startswith(f"usage: adversary {command} ")


def test_a_flags_heading_says_what_it_is_about(cli):
    search, evaluate = (sections(cli(command, "--help").out) for command in ("search", "evaluate"))
    assert search["the algorithm"] == ["--algorithm", "--beta", "--param"]
    assert {"--objective", "--range", "--predictions"} <= set(search["the problem"])
    assert "--time" in search["the search"]
    assert evaluate["the offline solver"] == ["--time", "--memory"]
