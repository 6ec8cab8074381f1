"""How `--help` is arranged: commands by what a user wants to do, and flags by what they are about."""

import textwrap

from adversary.cli import flags
from adversary.cli.commands import COMMANDS
from adversary.cli.flags import Flag

PURPOSES = {
    "find the instances on which an algorithm does worst": ["search", "duel"],
    "understand an instance": ["evaluate", "simplify", "slack"],
    "choose an algorithm's parameters": ["tune", "sweep"],
    "prove a result": ["lemma", "prove", "bound"],
    "share and check results": ["export", "report", "verify"],
    "see what there is": ["algorithms", "studies"],
}

# A flag that is not named here steers the command's own work, and stands under `Command.work`.
_SUBJECTS = {
    "the input": ["files", "--start", "--columns", "--case"],
    "the algorithm": ["--algorithm", "--beta", "--param"],
    "the problem": [each.names[0] for each in flags.PROBLEM],
}
_RESULTS = {
    "the study": [each.names[0] for each in flags.STUDY],
    "the output": [
        *("--top", "--loss", "--no-simplify", "--explain"),
        *(each.names[0] for each in flags.OUTPUT + flags.JSON),
    ],
}
_WIDTH = 79


def commands_by_purpose() -> str:
    def entry(name: str) -> str:
        summary, start = COMMANDS[name].help.partition("\n")[0], f"  {name:<12}"
        return textwrap.fill(summary, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start))

    return "\n\n".join("\n".join([f"{purpose}:", *map(entry, names)]) for purpose, names in PURPOSES.items())


def flags_by_heading(name: str) -> dict[str, list[Flag]]:
    command = COMMANDS[name]
    named = {**_SUBJECTS, command.work: [], **_RESULTS}
    headings = {flag: heading for heading, names in named.items() for flag in names}
    grouped: dict[str, list[Flag]] = {heading: [] for heading in named}
    for each in command.flags + flags.JSON:
        grouped[headings.get(each.names[0], command.work)].append(each)
    return grouped
