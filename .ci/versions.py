"""Makes an environment at one end of the versions that the project allows: `versions.py END FOLDER`.

`lowest` has the least Python and libraries of pyproject.toml, and `newest` the last Python that numba lists.
"""

import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def lower_bound(requirement: str) -> str:
    if not (found := re.search(r">=\s*([\d.]+)", requirement)):
        sys.exit(f"pyproject.toml: {requirement!r} needs a lower bound")
    return found[1]


def newest_python() -> str:
    listed = re.findall(r"Python :: 3\.(\d+)", " ".join(metadata("numba").get_all("Classifier")))
    return f"3.{max(map(int, listed))}"


def make_environment(version: str, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    python = shutil.which(f"python{version}")
    # pyenv's stand-in is on the path even where it cannot run.
    if python and subprocess.run([python, "-c", "import ensurepip"], capture_output=True).returncode == 0:
        run(python, "-m", "venv", folder)
    elif shutil.which("micromamba"):
        channel = ("--override-channels", "--channel", "conda-forge")
        run(
            "micromamba",
            "create",
            "--yes",
            "--quiet",
            "--prefix",
            folder,
            *channel,
            f"python={version}",
            "pip",
        )
    else:
        sys.exit(f"this needs python{version} on the path, or micromamba to fetch it")


def run(*command: object) -> None:
    if status := subprocess.run(list(map(str, command))).returncode:
        sys.exit(status)


def main(end: str, folder: Path) -> None:
    if end == "lowest":
        version = lower_bound(PROJECT["requires-python"])
        wanted = [f"{re.split('[<>=]', each)[0]}=={lower_bound(each)}" for each in PROJECT["dependencies"]]
    else:
        version, wanted = newest_python(), PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]
    print(f"Python {version}:", *wanted, flush=True)
    make_environment(version, folder)
    quietly = ("--quiet", "--disable-pip-version-check", "--no-compile")
    run(folder / "bin" / "python", "-m", "pip", "install", *quietly, *wanted)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).resolve())
