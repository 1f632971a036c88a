"""The commands of the simulations, whose flags come from the same quantities as their forms."""

import argparse
from collections.abc import Callable, Iterable

from assessments.kit.command import number_from
from simulations.domain.quantities import Quantity

Act = Callable[[argparse.Namespace], None]


def reader_of(quantity: Quantity) -> Callable[[str], float]:
    def read(text: str) -> float:
        value = number_from(quantity.low, quantity.high)(text)
        if problem := quantity.problem(value):
            raise argparse.ArgumentTypeError(problem)
        return int(value) if quantity.whole else value

    return read


def add_quantities(
    parser: argparse.ArgumentParser | argparse._ArgumentGroup, quantities: Iterable[Quantity], defaults: object = None
) -> None:
    for each in quantities:
        default = getattr(defaults, each.name, None)
        text = f"{each.label}. {each.help}".replace("%", "%%")
        if defaults:
            text += " (default: %(default)s)"
        parser.add_argument(
            f"--{each.name}", type=reader_of(each), default=default, required=not defaults, metavar="X", help=text
        )


def values_of(arguments: argparse.Namespace, quantities: Iterable[Quantity]) -> dict[str, float]:
    return {each.name: getattr(arguments, each.name) for each in quantities}
