"""List the built-in algorithms with their parameters and published bounds.

With --algorithm it shows only that one, which tells you the parameters found in your own.

Examples:
  adversary algorithms
  adversary algorithms --algorithm mine.py:mine
"""

import argparse
from dataclasses import asdict

from adversary.cli.options import add_algorithm_options, parameters_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_algorithm_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from adversary.commands.algorithms import algorithms
    from adversary.views.terminal.output import print_json, results_console, say

    found = algorithms(arguments.algorithm, parameters=parameters_from(arguments))
    if arguments.json:
        print_json({"algorithms": [asdict(info) for info in found]})
        return 0
    console = results_console()
    for info in found:
        facts = {
            "": info.summary,
            "Parameters: ": ", ".join(f"{name} = {value}" for name, value in info.parameters.items()),
            "Published bound: ": f"{info.upper_bound:.6g}" if info.upper_bound else "none known to us",
            "Source: ": info.citation,
        }
        say(console, info.name, style="bold")
        say(console, "".join(f"  {label}{text}\n" for label, text in facts.items() if text))
    if arguments.algorithm is None:
        say(
            console, "Run your own with --algorithm FILE.py:NAME, and set parameters with --param NAME=VALUE."
        )
    return 0
