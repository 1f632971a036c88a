"""Programs that were written against a release work with this code."""

import argparse
import inspect
import re
from pkgutil import resolve_name

import pytest
from django.urls import URLResolver, get_resolver

from ecotriage.cli import COMMANDS
from tests.releases.stored import SHARED_RELEASES, assert_holds
from tests.support.needs import reference

pytestmark = pytest.mark.parametrize("release", SHARED_RELEASES, ids=str)

# The commands whose output is on record. A word in braces is a file of the reference data.
PRINTED = {
    "psa": "psa {psa/rockfish_scores.csv}",
    "msc": "psa {psa/msc_scores.csv} --scheme=msc",
    "lookup": "psa-lookup",
    "web": "foodweb {foodwebs/st-lawrence/northern_gulf_diet.txt} --consumers=columns "
    "--exposures {foodwebs/st-lawrence/exposures.txt}",
    "fox": "fox --years=500 --replicates=2",
    "plan": "fox-plan --action=increase:all,0.5",
    "series": "fox-series {fox/kilpisjarvi_voles.csv} --column=all_voles --season=fall",
    "threats": "threats --growth=0.5 --harvest=0.1 --capacity=1000 --threat=a:0.3,0 --threat=b:0.1,0.2",
    "observed": "threats-observed --alone=0.1 --alone=0.25 --together=0.8",
}


def breaks_in(name, released):
    """`released` has each parameter's name, and whether it was required."""
    try:
        target = resolve_name(name)
    except (ImportError, AttributeError):
        return ["is gone"]
    if not released and inspect.isclass(target) and issubclass(target, Exception):
        return []  # one that adds nothing to the built-in has no signature
    parameters, was_required = inspect.signature(target).parameters, dict(released)
    found = [f"has lost {each}" for each in was_required if each not in parameters]
    for each in parameters.values():
        is_required = each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        if is_required and not was_required.get(each.name):
            found.append(f"now requires {each.name}")
    by_position = [each.name for each in parameters.values() if each.kind <= each.VAR_POSITIONAL]
    released_order = [each for each in was_required if each in by_position]
    if by_position[: len(released_order)] != released_order:
        found.append("takes its arguments in another order")
    return found


@pytest.mark.filterwarnings("ignore:.* has moved to :DeprecationWarning")
def test_every_function_and_class_takes_the_same_arguments(release):
    names = release.record("surface")["names"]
    breaks = [f"{name} {each}" for name, released in names.items() for each in breaks_in(name, released)]
    assert names and breaks == []


def test_every_command_takes_the_same_flags(release):
    for name, flags in release.record("surface")["flags"].items():
        parser = argparse.ArgumentParser()
        resolve_name(COMMANDS[name][0])(parser)
        assert set(flags) <= set(parser._option_string_actions), name


def patterns(resolver, start=""):
    for entry in resolver.url_patterns:
        pattern = start + re.sub(r"<[^>]*>", "<>", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from patterns(entry, pattern)
        else:
            yield pattern


def test_every_route_is_still_there(release):
    """test_access.py asks each route that is there for its answer."""
    assert set(release.record("surface")["routes"]) - set(patterns(get_resolver())) == set()


def with_numbers(row):
    return {column: float(text) if re.fullmatch(r"-?[\d.]+(e[+-]\d+)?", text) else text for column, text in row.items()}


def test_the_commands_print_the_same_rows(release, command):
    for name, released in release.record("printed").items():
        words = [reference(word[1:-1]) if word.startswith("{") else word for word in PRINTED[name].split()]
        rows = command(*words).rows
        assert [column for column in rows[0] if column in released[0]] == list(released[0]), name
        assert_holds(list(map(with_numbers, rows)), list(map(with_numbers, released)), name)
