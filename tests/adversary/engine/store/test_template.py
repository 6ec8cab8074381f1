import pytest

from tests.support.stored import make_study, states


@pytest.mark.parametrize(
    "spoil",
    [
        lambda cached: None,
        lambda cached: cached.write_text(""),
        lambda cached: cached.unlink() or cached.mkdir(),
    ],
    ids=["intact", "emptied", "unwritable"],
)
def test_optuna_reads_a_new_storage_whatever_became_of_the_cached_tables(tmp_path, monkeypatch, spoil):
    monkeypatch.setenv("ADVERSARY_CACHE", str(tmp_path / "cache"))
    make_study(tmp_path / "first.db")
    (cached,) = (tmp_path / "cache").iterdir()
    spoil(cached)
    assert states(make_study(tmp_path / "second.db")) == ["COMPLETE", "COMPLETE"]
