import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "studies/records/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_pages_that_the_code_names_exist():
    folders = ("adversary", "solvers", "studies", "examples")
    sources = [path for name in folders for path in (ROOT / name).rglob("*") if path.suffix in (".py", ".v")]
    named = {name for path in sources for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def run_transcripts(cli, text):
    """Runs each `$ adversary` line, and finds the excerpt below it in the output. Gives their number."""
    transcripts = "".join(re.findall(r"```console\n(.*?)```", text, re.DOTALL))
    commands = re.findall(r"^\$ adversary (.*)\n((?:(?!\$ ).*\n)*)", transcripts, re.MULTILINE)
    for command, shown in commands:
        outcome = cli(*shlex.split(command))
        assert outcome.status == 0, outcome.err
        rest = f" {' '.join(outcome.out.split())} "
        for line in (" ".join(line.split()) for line in shown.splitlines() if line):
            assert f" {line} " in rest, f"`{command}` no longer prints {line!r}:\n{outcome.out}"
            rest = " " + rest.partition(f" {line} ")[2]
    return len(commands)


@pytest.mark.rendering
def test_the_tutorial_gives_what_it_shows(cli):
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    Path("nearest.py").write_text(code, "utf-8")
    assert run_transcripts(cli, text) == text.count("$ adversary") > 0
    assert "<svg" in Path("nearest.svg").read_text("utf-8")
    assert r"\begin{proof}" in Path("lemma.tex").read_text("utf-8")


@pytest.mark.rendering
@pytest.mark.parametrize("name", ["bounds", "explain", "lemma", "prove"])
def test_a_guide_gives_what_it_shows(cli, name):
    Path("examples").symlink_to(ROOT / "examples")
    Path("studies").mkdir()
    Path("studies/records").symlink_to(ROOT / "studies/records")
    assert run_transcripts(cli, (ROOT / f"docs/{name}.md").read_text("utf-8"))
