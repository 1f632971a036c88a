"""The worked example, and the answers of the authors' R package."""

import argparse

import numpy as np
import pytest
from msgspec.structs import replace

from assessments.kit.tabular.source import Source
from foodwebs.analysis import motif_table
from foodwebs.formats.communities import read_communities
from maps import command as map_command
from maps.analysis import loading
from maps.engine import closeups, scoring, trophic
from tests.support.needs import reference, reference_rows

SCORES = ("additive", "direct", "indirect", "net")


def numbers(row, *keys):
    return [float(row[key if key in row else "halpern"]) for key in keys]


def study(folder, *flags, **files):
    paths = {"sensitivity": "sensitivity.csv", "web": "web.csv"} | files
    return [*(f"--{flag}={reference(f'maps/{folder}/{name}')}" for flag, name in paths.items()), *flags]


def inputs_of(flags):
    parser = argparse.ArgumentParser()
    map_command.cumulative_map(parser)
    return map_command.read_study(parser.parse_args(flags))[0]


def cell_of(area, row):
    grid = area.grid
    column, line = (float(row["x"]) - grid.left) / grid.cell_width, (grid.top - float(row["y"])) / grid.cell_height
    return area.cell_at(int(column), int(line))


def check_species_in_cells(inputs, rows, keys):
    area, model, cells = loading.area_of(inputs), loading.model_of(inputs), {}
    names, sea = [each.name for each in inputs.ranges], loading.sea_of(inputs)
    for row in rows:
        at, species = cell_of(area, row), names.index(row["species"])
        if at not in cells:
            cells[at] = vars(closeups.one_cell(sea, model, at))
            cells[at]["net"] = cells[at]["direct"] + cells[at]["indirect"]
        found = [cells[at][key][species].sum() for key in keys]
        assert found == pytest.approx(numbers(row, *keys), rel=1e-10, abs=1e-11), row
    assert cells


def test_the_worked_example(mapped):
    rows = mapped("--table=cells").rows
    assert [(row["x"], row["y"]) for row in rows] == [("500", "500"), ("1500", "500"), ("2500", "500")]
    by_hand = [[2.3, 2.85682, 2.73687, 5.59369], [0.75, 0.45669, 0.50309, 0.95978], [0.4, 0.2, 0, 0.2]]
    np.testing.assert_allclose([numbers(row, *SCORES) for row in rows], by_hand, atol=3e-5)
    species = {row["species"]: row for row in mapped().rows}
    assert list(species["Cod"])[:6] == ["species", "cells", *SCORES] and species["Cod"]["cells"] == "3"
    assert numbers(species["Krill"], *SCORES) == pytest.approx([0.2, 0.25523, 0.73678, 0.99201], abs=1e-5)
    assert float(species["Cod"]["net"]) == pytest.approx((1.52699 + 0.15888 + 0.2) / 3, abs=1e-5)
    published = {row["species"]: float(row["net"]) for row in mapped("--as-published").rows}
    assert published["Capelin"] == pytest.approx((0.94821 + 0.32934) / 2, abs=1e-5)
    assert published["Cod"] == pytest.approx((1.52699 + 0.15850 + 0.2) / 3, abs=1e-5)


def test_being_hit_is_a_switch(mapped):
    trace = "x,y,Trawling,Warming\n500,500,1,0.4\n1500,500,0.5,1e-12\n2500,500,0,0.8\n"
    assert float(mapped("--table=cells", stressors=trace).rows[1]["net"]) == pytest.approx(1.420, abs=5e-4)


def test_the_trophic_table_is_the_published_one_and_follows_from_its_communities():
    own, _ = read_communities(Source.from_path(reference("foodwebs/st-lawrence/communities.csv")))
    rows = reference_rows("maps/trophic_table.csv")
    for table in (trophic.published(), trophic.from_responses(motif_table.counted(own))):
        places = [
            (row["motif"], "xyz".index(row["position"]), *(int(row[f"hit_{it}"]) for it in "xyz")) for row in rows
        ]
        found = [table[motif][tuple(place)] for motif, *place in places]
        assert found == pytest.approx([float(row["trophic_sensitivity"]) for row in rows], abs=1e-12)
    assert len(rows) == 96


@pytest.mark.parametrize("layers", ["", "_grid.csv"])
def test_the_rcea_example(command, layers):
    flags = study("rcea-example", "--as-published", stressors=f"stressors{layers}", ranges=f"ranges{layers}")
    found, expected = (
        command("map", *flags, "--table=cells").rows,
        reference_rows("maps/rcea-example/expected/cells.csv"),
    )
    np.testing.assert_allclose(
        *([numbers(row, "x", "y", *SCORES) for row in rows] for rows in (found, expected)), atol=1e-10
    )


def test_its_species_stressors_and_flows(command):
    flags = study("rcea-example", "--as-published", stressors="stressors_grid.csv", ranges="ranges_grid.csv")
    pairs = {(row["species"], row["stressor"]): row for row in command("map", *flags, "--table=species-stressors").rows}
    drivers = [f"driver{number}" for number in range(1, 11)]
    for row in reference_rows("maps/rcea-example/expected/species_mean.csv"):
        found = [float(pairs[row["species"], each][row["type"].replace("halpern", "additive")]) for each in drivers]
        assert found == pytest.approx(numbers(row, *drivers), abs=1e-11)
    flows = {(row["species"], row["from"]): row for row in command("map", *flags, "--table=flows").rows}
    for row in reference_rows("maps/rcea-example/expected/species_from_species.csv"):
        found = numbers(flows[row["species"], row["from"]], *(f"indirect_{each}" for each in drivers))
        assert found == pytest.approx(numbers(row, *drivers), abs=1e-11)
    inputs = inputs_of(flags)
    check_species_in_cells(
        inputs, reference_rows("maps/rcea-example/expected/cell_species.csv")[::7], [*SCORES, "passed_on"]
    )
    averaged = reference_rows("maps/rcea-example/expected/twins_averaged.csv")[::7]
    check_species_in_cells(replace(inputs, as_published=False), averaged, SCORES[1:])


def test_twelve_cells_of_the_st_lawrence():
    layers = {"stressors": "stressors", "ranges": "ranges", "area": "study_area.tif", "scaling": "scaling.csv"}
    inputs = inputs_of(study("st-lawrence", "--as-published", **layers))
    assert inputs.extent == "236,534 cells of 1 km, in EPSG:32198"
    divisors = {
        row["stressor"]: float(row["p99_after_transform"])
        for row in reference_rows("maps/st-lawrence/expected/divisors.csv")
    }
    assert {each.name: each.scaling.divisor for each in inputs.stressors} == pytest.approx(divisors, rel=1e-13)
    check_species_in_cells(inputs, reference_rows("maps/st-lawrence/expected/cell_species.csv"), [*SCORES, "passed_on"])

    # As a run scores them, each among its neighbours.
    sea, area, rows = (
        loading.sea_of(inputs),
        loading.area_of(inputs),
        reference_rows("maps/st-lawrence/expected/cells.csv"),
    )
    cells = [cell_of(area, row) for row in rows]
    near = np.concatenate([square for square in sea.squares() if np.isin(cells, square).any()])
    scores, _ = scoring.score(sea.only(near), loading.model_of(inputs))
    at = [near.tolist().index(cell) for cell in cells]
    found = np.transpose([scores.additive[at], scores.direct[at], scores.indirect[at]])
    np.testing.assert_allclose(found, [numbers(row, *SCORES[:3]) for row in rows], rtol=1e-11)
    assert len(rows) == 12
