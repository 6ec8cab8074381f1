"""Every command's view, flags and help.

A command calls the function of its name in `adversary`. Its files are that function's first arguments, and
each flag that the user gives is the keyword of that name. So that `--help` is instant, nothing slow is
imported here.
"""

from typing import NamedTuple

from adversary.cli import flags
from adversary.cli.flags import Flag, count, flag


class Command(NamedTuple):
    view: str  # MODULE:CLASS, within adversary.views.terminal
    help: str
    flags: list[Flag]
    work: str = "the search"  # in its help, the heading of the flags that steer it


_CURVE_OUTPUT = flag(
    "--output FILE", "table (.csv), plot (.svg .png .pdf) or cases (.json); repeatable", action="append"
)

COMMANDS = {
    "search": Command(
        "search:SearchView",
        """Search for the instances on which an algorithm does worst.

        Every trial is kept in a study, so the same command again goes on where this one stops, and Ctrl-C
        loses nothing. The first of --time, --trials and --target to be reached ends the search.
        With none of them it runs for 60 seconds, or until the ratio is within 1e-5 of a proved bound.

        Examples:
          adversary search
          adversary search --beta 0.84 --time 600
          adversary search --algorithm returnfirst --target 5.8284
        """,
        flags.ALGORITHM
        + flags.STUDY
        + flag("--time SECONDS", "search for this long, not counting compilation", type=float)
        + flag("--trials N", "add this many trials", type=int)
        + flag("--target RATIO", "stop once the study has reached this ratio")
        + flags.SEARCHING
        + flag("--start FILE", "also start from this file's instances", action="append")
        + flags.COLUMNS
        + flags.LOSS
        + flags.NO_SIMPLIFY,
    ),
    "evaluate": Command(
        "results:EvaluateView",
        """Compute an algorithm's exact ratio on an instance file.

        The file is JSON, or a table with the columns position, release, weight and, for rides, destination.
        The algorithm and the problem are those that the file records, or else Reroute and latency. If the
        offline solver runs out of time or memory, the result is a marked bracket around the ratio.

        Examples:
          adversary evaluate worst.json --explain
          adversary evaluate requests.csv --algorithm zigzag --output zigzag.svg
          adversary export --top 3 | adversary evaluate - --case 2
        """,
        flags.FILE
        + flags.ALGORITHM
        + flags.CASE
        + flag("--explain", "tell the run phase by phase")
        + flags.OUTPUT
        + flags.BUDGET,
        work="the offline solver",
    ),
    "export": Command(
        "results:ExportView",
        """Write a study's worst cases, or an instance file's, as JSON, CSV or a picture.

        A study's cases are simplified first, and differ in how the run goes, not only in their numbers.
        Every ratio is recomputed exactly from the decimals that are written. Without --output the JSON
        goes to standard output.

        Examples:
          adversary export --output worst.json
          adversary export --study reroute --top 5 --output worst.csv
          adversary export requests.csv --output diagram.svg
        """,
        flag("FILE", "an instance file to export instead of a study, or -", nargs="?")
        + flags.COLUMNS
        + flags.STUDY
        + flags.OUTPUT
        + flag("--top K", "how many cases (default: 1 of a study, all of a file)", type=count)
        + flags.LOSS
        + flags.NO_SIMPLIFY
        + flags.ALGORITHM,
    ),
    "verify": Command(
        "results:VerifyView",
        """Recompute everything that exported files claim.

        The ratio, both costs, the completion times, the offline order and the bounds of every case are
        computed again from the requests, and a lemma is proved anew. The status is 0 if all claims hold,
        1 if one does not, and 2 for a file that cannot be read or claims nothing.

        Examples:
          adversary verify worst.json
          adversary verify results/*.json results/*.csv
          adversary verify mine.json --algorithm mine.py:greedy
        """,
        flag("FILE", "an export, or - for standard input", nargs="+")
        + flags.COLUMNS
        + flags.OWN_ALGORITHM
        + flags.PROBLEM
        + flags.BUDGET,
        work="the offline solver",
    ),
    "simplify": Command(
        "results:SimplifyView",
        """Make an instance small enough to understand, and say what each request does.

        Drops requests, scales to f = 1, shortens the decimals and evens out the weights. The ratio is
        recomputed exactly after every step. It may rise, and it falls by no more than --loss in all.

        Examples:
          adversary simplify worst.json --output simple.json
          adversary simplify instance.csv --algorithm zigzag --loss 0.01
        """,
        flags.FILE + flags.ALGORITHM + flags.LOSS + flags.OUTPUT,
    ),
    "lemma": Command(
        "lemma:LemmaView",
        """Turn an instance into a family in ε, and prove the limit of its ratio.

        Finds the greatest ratio that the instance's run allows, and simple exact numbers that approach it.
        Then it runs the algorithm on that family with ε as a symbol. A file with eps is checked as it is.

        Examples:
          adversary lemma worst.json --output lemma.tex
          adversary lemma --study lazy --vary alpha
          adversary lemma family.csv --algorithm ignore --explain
        """,
        flag("FILE", "an instance file to start from instead of a study, or -", nargs="?")
        + flags.COLUMNS
        + flags.CASE
        + flags.STUDY
        + flags.ALGORITHM
        + flag("--vary NAME", "keep this parameter as a symbol, and give the ratio as a formula in it")
        + flag("--explain", "print the proof too")
        + flag("--output FILE", "write the lemma with its proof as .tex, or as .json for verify"),
        work="the lemma",
    ),
    "report": Command(
        "results:ReportView",
        """Write a study as one HTML page that works offline.

        The page has the ratio between its bounds, the best ratio over time and by number of requests,
        the worst different cases with diagram, table and downloads, and the commands that reproduce it.

        Example:
          adversary report --output report.html
        """,
        flags.STUDY
        + flag("--output FILE.html", "the page (default: report.html)")
        + flag("--top K", "show up to K cases (default: 5)", type=count)
        + flags.OWN_CODE,
    ),
    "studies": Command(
        "listings:StudiesView",
        """List the studies in a storage, with their trials and best ratios.

        Example:
          adversary studies --storage studies/adversary.db
        """,
        flags.STORAGE,
    ),
    "algorithms": Command(
        "listings:AlgorithmsView",
        """List the built-in algorithms with their parameters and published bounds.

        With --algorithm it shows only that one, which tells you the parameters found in your own.

        Examples:
          adversary algorithms
          adversary algorithms --algorithm mine.py:mine
        """,
        flags.ALGORITHM,
    ),
    "duel": Command(
        "duel:DuelView",
        """Play an adversary that forces 2.45, above 1 + √2, on any deterministic algorithm.

        It releases one request at −1 and watches the server. An algorithm that dawdles has lost already.
        One that hurries gets a heavy request on the other side. Any other is drawn away by a chain of
        requests on the right, a short form of that in `bound --lower`. The instance is then simplified.

        Examples:
          adversary duel --algorithm reopt
          adversary duel --algorithm mine.py:mine --output duel.json
        """,
        flags.ALGORITHM + flags.OUTPUT,
    ),
    "tune": Command(
        "tune:TuneView",
        """Find the parameters at which an algorithm's worst ratio is least.

        It tries many settings, searches for the worst instance of each, and drops a setting once it is
        worse than the best. With no limit it ends when the best setting has stopped changing, and after
        100 seconds for each parameter at the latest. Run the same command again to resume.

        Examples:
          adversary tune --vary beta=0.83:1
          adversary tune --algorithm lazy --vary alpha=1:3 --output lazy.svg
          adversary tune --algorithm mine.py:mine --vary growth=1.5:4 --vary wait=0.0:1.0 --time 600
        """,
        flag("--vary NAME=LOW:HIGH", "a parameter and its range; up to six", nargs="+", action="extend")
        + flags.ALGORITHM
        + flags.STUDY
        + flag("--time SECONDS", "tune for this long, not counting compilation", type=float)
        + flag("--trials N", "add this many trials", type=int)
        + flags.SEARCHING
        + _CURVE_OUTPUT,
        work="the tuning",
    ),
    "sweep": Command(
        "sweep:SweepView",
        """Find the worst ratio at many values of a parameter, and plot the curve.

        Each value has its own study, the one that `search` uses, and starts also from the other values'
        instances. The same command again goes on, and Ctrl-C loses nothing. With no algorithm and no values
        it takes Reroute at 16 values of β from 2/α to 1.

        Examples:
          adversary sweep --output sweep.csv --output sweep.svg
          adversary sweep --algorithm smarterstart --vary theta=1.2:2.5 --time 5
          adversary sweep --algorithm farfirst --vary predictions=0:1 --at inf --time 2
          adversary sweep --from 0.84 --to 0.9 --steps 7 --beta '15-10*sqrt(2)' --time 60
        """,
        flag("--vary NAME=LOW:HIGH", "a parameter or `predictions`, with or without a range", action="append")
        + flag("--from LOW", "the range's least value (Reroute: 2/α = 0.8284…)", dest="first")
        + flag("--to HIGH", "the range's greatest value (Reroute: 1)", dest="last")
        + flag("--steps N", "values in the range, both ends included (default: 16)", type=int)
        + flag("--at --beta VALUE", "alone or beside a range", dest="betas", nargs="+", action="extend")
        + [each for each in flags.ALGORITHM if each.names != ["--beta"]]
        + flag("--time SECONDS", "for each value (default: 20); 0 only reads", type=float)
        + flag("--trials N", "add this many trials for each value", type=int)
        + flags.STORAGE
        + flags.SEARCHING
        + _CURVE_OUTPUT,
        work="the sweep",
    ),
    "bound": Command(
        "bounds:BoundView",
        """Prove an upper bound on Reroute's ratio, or a lower bound for every deterministic algorithm.

        By default it solves the paper's LP and its dual, and checks Lemma 5's solution exactly.

        Examples:
          adversary bound                        the paper's 2√2 + 13/5
          adversary bound --beta 0.9 --phases 3  the LP for instances whose optimum ends by phase 3
          adversary bound --optimise --parts 5   the best β and ξ with five parts a phase
          adversary bound --refined              this project's bound, with its certificate checked exactly
          adversary bound --lower                no deterministic algorithm has a ratio of 2.51
        """,
        flag("--beta NUMBER", "Reroute's parameter, from 2/α to 1 (default: (3+sqrt(2))/5)")
        + flags.XI
        + flag("--phases L", "solve the LP for this L, up to 500 (default: its limit)", type=int)
        + flag("--parts K", "parts a phase in the LP, from 2 to 10 (default: 3)", type=int)
        + flag("--optimise --optimize", "find the β and ξ at which the bound is least")
        + flag("--refined", "prove this project's bound, machine-checked but not peer reviewed")
        + flag("--lower", "check this project's lower bound for every deterministic algorithm instead")
        + flags.PROBLEM,
        work="the bound",
    ),
    "slack": Command(
        "bounds:SlackView",
        """Explain the gap between Reroute's ratio on an instance and the paper's bound.

        Runs Reroute and the offline optimum, and gives the LP's variables A and O as they set them,
        the slack in (5), (6), (7) and the two cost estimates, and what each adds to the ratio.

        Example:
          adversary slack worst.json
        """,
        flags.FILE
        + flag("--beta NUMBER", "from (3+sqrt(2))/5 to 1 (default: what the file says, else the least)")
        + flags.XI
        + flags.CASE
        + flags.PROBLEM,
        work="the bound",
    ),
    "prove": Command(
        "proof:ProveView",
        """Find the exact worst case over all instances of a few requests.

        Follows every way that the run can go, and prints the supremum of the ratio, an instance that attains
        or approaches it, and what that establishes. Out of time, or after Ctrl-C, it gives a bracket.
        With --study or --storage the proof is kept, and the same command again goes on where this one stops.

        Examples:
          adversary prove --max-requests 2 --decisions 4
          adversary prove --algorithm mrin --max-requests 4
          adversary prove --algorithm reopt --unit-weights --max-requests 3 --time 600 --study long
        """,
        flags.ALGORITHM
        + flag("--max-requests N", "the largest instances to cover (default: 2)", type=int)
        + flag("--decisions K", "how often running() may be true (default: 10 a request)", type=int)
        + flag("--time SECONDS", "stop after this long (default: no limit)", type=float)
        + flag("--jobs N", "worker processes (default, or -1: one for each core)", type=int)
        + flag("--scheduler ADDRESS", "run on the Dask cluster at tcp://HOST:PORT")
        + flags.STUDY
        + flags.OUTPUT,
        work="the proof",
    ),
}
