import pytest

from adversary.cli.commands import COMMANDS
from adversary.cli.main import build_parser
from tests.support.instance_files import assert_refused

VALUES = {"--size": ("4x4", "5x5")}


@pytest.mark.parametrize("command", COMMANDS)
def test_no_flag_drops_the_first_of_two_values(capsys, command):
    parser, flags = build_parser(), COMMANDS[command].flags
    start = [command, *("a.csv" for names, _ in flags if names == ["files"])]
    single = [names for names, options in flags if "metavar" in options and "action" not in options]
    for name in (names[0] for names in single if names != ["files"]):
        first, second = VALUES.get(name, "12")
        assert parser.parse_args([*start, name, first, name, first]) == parser.parse_args(
            [*start, name, first]
        )
        with pytest.raises(SystemExit):
            parser.parse_args([*start, name, first, f"{name}={second}"])
        assert f"{name} is given twice" in capsys.readouterr().err


def test_the_refusal_names_both(cli):
    assert_refused(cli("search", "--algorithm", "ignore", "--algo", "replan"), "'ignore'", "'replan'")
    assert_refused(cli("search", "--half-line", "--no-half-line"), "with its opposite")


@pytest.mark.parametrize(
    ("flags", "value"), [([], None), (["--half-line"], True), (["--no-half-line"], False)]
)
def test_a_switch_has_three_states(flags, value):
    assert build_parser().parse_args(["search", *flags]).half_line is value
