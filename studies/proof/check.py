"""Has Coq check the proofs, what they assume, and that they are about the product. Run by `make proof`."""

import re
import shutil
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from solvers.bounds.lower.chain import PROVED_CHAIN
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
AUDIT = """From Reroute Require Statement Theorems Replay EveryAlgorithm Chain.
Definition audited := (
  Theorems.exact_ratio_holds : Statement.exact_ratio,
  Chain.every_algorithm_holds : EveryAlgorithm.every_algorithm,
  Replay.confirmed).
Print Assumptions audited.
"""
SAME_CHAIN = """From Coq Require Import QArith.
From Reroute Require Import Game Chain.
Goal forced (IZR {ratio.numerator} / IZR {ratio.denominator}).
Proof. exact (proj1 every_algorithm_holds). Qed.
Definition same_numbers (ours theirs : list Q) :=
  ((length ours =? length theirs)%nat && forallb (fun '(a, b) => Qeq_bool a b) (combine ours theirs))%bool.
Goal lead = {lead}%nat /\\
  same_numbers checkpoints {checkpoints} = true /\\ same_numbers weights {weights} = true.
Proof. vm_compute. repeat split; fail "the product and Chain.v have different chains". Qed.
"""
RAISE = Fraction("0.01")
TOO_HIGH = 'has type "true = true" while it is expected to have type "check'  # the checker said false
SECONDS_PER_FILE = 300


def attempt(folder: Path, program: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = [program, "-Q", ".", "Reroute", *arguments]
    try:
        return subprocess.run(
            command, cwd=folder, capture_output=True, encoding="utf-8", timeout=SECONDS_PER_FILE
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        sys.exit(f"FAILED: {error}")


def run(folder: Path, program: str, *arguments: str) -> str:
    result = attempt(folder, program, *arguments)
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}FAILED: {' '.join(result.args)}")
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


def coq_list(numbers: tuple[Fraction, ...]) -> str:
    """In pieces and in hexadecimal, which Coq reads faster."""
    spelled = [f"Qmake {each.numerator:#x} {each.denominator:#x}" for each in numbers]
    pieces = (f"[{'; '.join(spelled[start : start + 100])}]" for start in range(0, len(spelled), 100))
    return f"({' ++ '.join(pieces)})"


def check_same_chain(folder: Path) -> None:
    chain = PROVED_CHAIN
    numbers = {"checkpoints": coq_list(chain.checkpoints), "weights": coq_list(chain.weights)}
    check_text(folder, "SameChain.v", SAME_CHAIN.format(ratio=chain.ratio, lead=chain.lead, **numbers))


def check_raised_bound_fails(folder: Path) -> None:
    """The checker can say no: Chain.v with a greater bound in it must fail, and for that reason."""
    ratio, text = PROVED_CHAIN.ratio, (folder / "Chain.v").read_text(encoding="utf-8")
    old, new = (f"({each.numerator} # {each.denominator})" for each in (ratio, ratio + RAISE))
    (folder / "Raised.v").write_text(text.replace(old, new), encoding="utf-8")
    result = attempt(folder, "coqc", "Raised.v")
    if TOO_HIGH not in " ".join(result.stderr.split()):
        sys.exit(f"{result.stderr}FAILED: Coq's checker did not refuse the bound {float(ratio + RAISE)}")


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
        print("Statement.v and EveryAlgorithm.v are proved, from the standard library's axioms alone.")

        ratio = PROVED_CHAIN.ratio
        check_same_chain(folder)
        print(f"Every deterministic algorithm exceeds {float(ratio)}, by the chain of `bound --lower`.")
        check_raised_bound_fails(folder)
        print(f"With {float(ratio + RAISE)} in its place the proof fails, as it should.", flush=True)

        goals = agreement_goals()
        check_text(folder, "ProductRuns.v", "\n".join(["From Reroute Require Import Replay.", *goals, ""]))
        print(f"The proof's Reroute has the product's completion times on all {len(goals)} instances.")


if __name__ == "__main__":
    main()
