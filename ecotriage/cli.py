"""The `ecotriage` command. Only the chosen subcommand's module is imported, to keep start-up quick."""

import argparse
import os
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

from assessments.kit.problems import InputError

# Each function adds its arguments to a parser, and returns the function that acts on them.
COMMANDS = {
    "start": ("ecotriage.launcher:start", "start the web server, the workers and the scheduler"),
    "backup": ("ecotriage.backups:backup", "copy the embedded database to a file, safely while it is running"),
    "restore": ("ecotriage.backups:restore", "put a backup in place of the embedded database"),
    "transfer": ("ecotriage.transfer:transfer", "copy an embedded backup into an empty PostgreSQL database"),
    "sign-in-link": ("ecotriage.rescue:sign_in_link", "print a link that signs in once, with no password or provider"),
    "verify": ("ecotriage.verify:verify", "recompute a bundle's runs, and report any difference"),
    "psa": ("riskscoring.command:psa", "standard and revised PSA of a score file, as CSV"),
    "psa-lookup": ("riskscoring.command:lookup", "rPSA look-up tables, as CSV"),
    "traits": (
        "riskscoring.command:traits",
        "the scores that FishBase proposes for a list of species, as CSV",
    ),
    "foodweb": ("foodwebs.command:foodweb", "each species' motif census and sensitivity to stressors, as CSV"),
    "motifs": ("foodwebs.command:motifs", "the motif table, as CSV"),
    "map": ("maps.command:cumulative_map", "where stressors add up, and on which species, as CSV"),
    "fox": ("simulations.command.fox:fox", "the arctic fox study of when in a prey cycle to act, as CSV"),
    "fox-plan": ("simulations.command.fox:fox_plan", "a management plan against doing nothing, as CSV"),
    "fox-series": ("simulations.command.fox:fox_series", "the phases of a prey series, and next year's, as CSV"),
    "threats-observed": ("simulations.command.threats:observed", "whether damages seen in an experiment add up"),
    "threats-cases": (
        "simulations.command.threats:cases",
        "the benefit of management in the four cases of two threats",
    ),
    "threats": ("simulations.command.threats:threats", "how the damage of several threats adds up, as CSV"),
}


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    try:
        if argv[:1] == ["manage"]:
            manage(argv[1:])
        else:
            arguments = _parser(argv).parse_args(argv)
            arguments.act(arguments)
        sys.stdout.flush()
    except InputError as error:
        for warning in error.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would otherwise complain as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0


def manage(argv: Sequence[str]) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ecotriage.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(["ecotriage manage", *argv])


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ecotriage", description="Ecological risk assessment for fisheries and wildlife."
    )
    if "--version" in argv or not argv or argv[0] not in COMMANDS:
        from importlib.metadata import version

        parser.add_argument("--version", action="version", version=f"ecotriage {version('ecotriage')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (function, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if argv and argv[0] == name:
            command.set_defaults(act=resolve_name(function)(command))
    commands.add_parser("manage", help="any Django management command")
    return parser
