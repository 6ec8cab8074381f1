"""The commands read a file of rides for the problem that they are given."""

import pytest

from tests.support.instance_files import DATA, assert_refused

FILES = DATA / "tables" / "rides"


@pytest.mark.parametrize("command", ["evaluate", "export"])
def test_a_lifts_log_needs_no_weights(cli, command):
    flags = ("--algorithm", "ignore", "--columns", "release=2,position=3,destination=4", "--json")
    assert cli(command, FILES / "call_log.csv", *flags).json["ratio"] == 1.4


@pytest.mark.parametrize("command", [["evaluate"], ["export"], ["simplify"], ["search", "--start"]])
def test_the_advice_is_for_rides(cli, command):
    outcome = cli(*command, FILES / "tod_head.txt", "--algorithm", "ignore")
    assert_refused(outcome, "which the destination")
