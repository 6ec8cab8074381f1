import os
import sys

import pytest

from adversary.engine.keeping.location import locate
from adversary.engine.keeping.study import read_study
from solvers.errors import InputError
from tests.support.stored import make_study


@pytest.mark.parametrize("name", ["50%25.db", "what?mode=ro.db", "a #b.db", "new/folder/α@β.db"])
def test_a_path_means_that_very_file(tmp_path, name):
    make_study(str(tmp_path / name))
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / name]
    assert len(read_study("s", tmp_path / name).trials) == 2


def test_a_sqlite_url_is_its_path(tmp_path):
    assert locate(f"sqlite:///{tmp_path}/s.db").path == tmp_path / "s.db"


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@127.0.0.1:5/db",
        "postgres://me:hunter2%40%2F@127.0.0.1:5/db",
        "postgresql+psycopg://me@127.0.0.1:5/db?password=hunter2&sslpassword=hunter2",
    ],
)
def test_a_password_is_never_shown(url):
    location = locate(url)
    assert str(location) == "postgresql://me@127.0.0.1:5/db"
    assert "hunter2" not in repr(location) + location.scrub("no such password: hunter2@/")


@pytest.mark.parametrize(
    "spelling",
    [
        "postgresql://me:x@hunter2@127.0.0.1/db",
        "postgresql:/me:hunter2@127.0.0.1/db",
        "postgresql://me:hunter2/db",
        "host=127.0.0.1 password=hunter2",
        "mysql://me:hunter2@127.0.0.1/db",
        "sqlite://",
        "",
    ],
)
def test_a_malformed_url_is_refused_without_being_repeated(spelling):
    with pytest.raises(InputError, match="--storage") as refusal:
        locate(spelling)
    assert "hunter2" not in str(refusal.value)


def test_a_missing_driver_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"postgres extra.*pip install"):
        read_study("s", "postgresql://127.0.0.1:5/db")


def test_in_a_read_only_folder_studies_go_to_the_users_own(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda name: tmp_path / name)
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not bind root
    assert locate(None).path == tmp_path / "adversary" / "adversary.db"


def test_a_read_only_folders_own_studies_can_still_be_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies" / "adversary.db").touch()
    monkeypatch.setattr("platformdirs.user_data_path", lambda name: tmp_path / name)
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert locate(None, to_read=True).path.resolve() == tmp_path / "studies" / "adversary.db"
    assert locate(None).path == tmp_path / "adversary" / "adversary.db"
