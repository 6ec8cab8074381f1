"""The example notebook, and a search's life, in a real Jupyter kernel."""

import os
from pathlib import Path

import pytest

pytestmark = pytest.mark.rendering

ROOT = Path(__file__).parents[1]


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    from jupyter_client.manager import start_new_kernel

    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    manager, client = start_new_kernel(cwd=tmp_path)
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_the_example_goes_from_an_algorithm_to_a_figure(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    notebook = nbformat.read(ROOT / "examples" / "own_algorithm.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    nbclient.execute(notebook, cwd=tmp_path, timeout=600)

    _, _, search, _, _, export, figure = (cell.outputs for cell in cells)
    progress, result = (output.data for output in search if "data" in output)
    assert "candidates/s" in progress["text/plain"]
    assert result["text/plain"].startswith("<SearchResult: python:densest has ratio ")
    assert "<table>" in result["text/html"]
    assert "data:image/svg+xml" in result["text/html"]
    assert not any("compil" in output.get("text", "") for output in search)  # no word of a slow road
    assert export[-1].data["text/plain"] == "True"
    assert (tmp_path / "densest.pdf").read_bytes().startswith(b"%PDF")
    assert "image/png" in figure[-1].data


@pytest.mark.parametrize(
    "plot",
    [
        "plot_diagram(adversary.duel())",
        "plot_tuning(adversary.tune(vary='beta=0.9:1', trials=1, jobs=1))",
        "plot_sweep(adversary.sweep(betas=[0.9], trials=1, jobs=1).points)",
    ],
)
def test_a_notebooks_first_plot_is_shown(kernel, plot):
    shown = []
    code = f"import adversary; drawn = adversary.{plot}"
    kernel[1].execute_interactive(
        code, output_hook=lambda each: shown.extend(each["content"].get("data", ()))
    )
    assert shown.count("image/png") == 1


def test_the_stop_button_keeps_a_searchs_work(kernel):
    manager, client = kernel
    shown = []

    def stop_after_a_trial(message):
        if " best " in (line := message["content"].get("data", {}).get("text/plain", "")):
            shown.append(line)
            if len(shown) == 1:
                manager.interrupt_kernel()

    search = "import adversary; found = adversary.search(time=3600, jobs=2, storage='s.db')"
    reply = client.execute_interactive(search, output_hook=stop_after_a_trial, timeout=600)
    assert reply["content"]["status"] == "ok"
    assert shown

    check = "assert found.interrupted and adversary.studies('s.db').studies[0].trials == found.trials > 0"
    assert client.execute_interactive(check, timeout=60)["content"]["status"] == "ok"
