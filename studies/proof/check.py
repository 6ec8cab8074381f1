"""Has Coq check the proof, what it assumes, and that its Reroute is the product's. Run by `make proof`."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from studies.proof.product_runs import agreement_goals

# The standard library's axioms for the real numbers and for classical logic.
STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "ClassicalEpsilon.constructive_indefinite_description",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
# Nothing is imported, so Coq prints each axiom with the name of its file.
AUDIT = """From Reroute Require Statement Theorems Replay.
Definition audited := conj (Theorems.exact_ratio_holds : Statement.exact_ratio) Replay.confirmed.
Print Assumptions audited.
"""
SECONDS_PER_FILE = 300


def run(folder: Path, program: str, *arguments: str) -> str:
    command = [program, "-Q", ".", "Reroute", *arguments]
    try:
        result = subprocess.run(
            command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8", timeout=SECONDS_PER_FILE
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        sys.exit(f"FAILED: {error}")
    if result.returncode:
        sys.exit(f"{result.stdout}FAILED: {' '.join(command)}")
    return result.stdout


def check_text(folder: Path, name: str, text: str) -> str:
    (folder / name).write_text(text, encoding="utf-8")
    return run(folder, "coqc", name)


def check_axioms(folder: Path) -> None:
    printed = check_text(folder, "Audit.v", AUDIT)
    # An entry starts in the first column. One that is no axiom, such as an unguarded recursion, counts too.
    assumed = set(re.findall(r"^\S+", printed.removeprefix("Axioms:"), re.MULTILINE))
    if assumed != STANDARD_AXIOMS:
        unexpected = ", ".join(sorted(assumed ^ STANDARD_AXIOMS))
        sys.exit(f"{printed}FAILED: the assumptions differ from the standard library's in {unexpected}")


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        sources = sorted(Path(__file__).parent.glob("*.v"))
        for source in sources:
            shutil.copy(source, folder)
        for name in run(folder, "coqdep", "-sort", *(source.name for source in sources)).split():
            print(f"Checking {Path(name).name}", flush=True)
            run(folder, "coqc", name)
        check_axioms(folder)
        print("Statement.v is proved, from the standard library's axioms alone.", flush=True)

        goals = agreement_goals()
        check_text(folder, "ProductRuns.v", "\n".join(["From Reroute Require Import Replay.", *goals, ""]))
        print(f"Its Reroute has the product's completion times on all {len(goals)} instances.")


if __name__ == "__main__":
    main()
