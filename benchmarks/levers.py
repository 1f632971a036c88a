"""How the cost of finding what it would take grows with the number of stocks."""

from functools import partial

from msgspec.structs import replace

from benchmarks.psa import random_inputs
from benchmarks.timing import Targets, best_seconds
from riskscoring.analysis.options.levers import levers
from riskscoring.analysis.options.overlay import Baseline
from riskscoring.analysis.options.result import Levers
from riskscoring.domain.stocks import Inputs

STOCKS_IN_A_FISHERY = 50


def record(count: int) -> Inputs:
    """With a geometric mean, which is the case that needs the exact search."""
    inputs = random_inputs(count)
    scheme = replace(inputs.scheme, settings=replace(inputs.scheme.settings, susceptibility_mean="geometric"))
    stocks = [replace(each, fishery=f"Fishery {row // STOCKS_IN_A_FISHERY}") for row, each in enumerate(inputs.stocks)]
    return Inputs(scheme=scheme, stocks=stocks)


def from_the_scores(inputs: Inputs) -> Levers:
    return levers(Baseline(inputs), ())


def main() -> None:
    few, many = record(2_000), record(20_000)
    high = len(from_the_scores(many).stocks)
    small, large = best_seconds(partial(from_the_scores, few), partial(from_the_scores, many), rounds=7)
    print(f"2,000 stocks: {small:.3f} s. 20,000 stocks: {large:.3f} s, of which {high:,} are high risk.")
    targets = Targets()
    targets.at_most("Cost of ten times the stocks", large / small, 12)
    targets.finish()


if __name__ == "__main__":
    main()
