from dataclasses import replace
from unittest.mock import Mock

import pytest

from adversary.views.terminal import alarm
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.exact import ALPHA
from tests.support.instance_files import PLATEAU, store_instances, write_instance


@pytest.mark.parametrize("command", ["evaluate a.json", "slack a.json", "report --storage s.db --top 1"])
def test_an_alarm_gives_status_1_even_if_no_folder_takes_the_instance(cli, monkeypatch, command):
    write_instance("a.json", PLATEAU)
    store_instances("s.db", [PLATEAU])
    monkeypatch.setattr(alarm, "upper_bounds", lambda each: [replace(upper_bounds(each)[0], value=ALPHA)])
    monkeypatch.setattr(alarm, "save_somewhere", Mock(side_effect=InputError("read-only")))
    outcome = cli(*command.split())
    assert outcome.status == 1
    assert "ALARM" in outcome.err
    assert '"requests"' in outcome.err
