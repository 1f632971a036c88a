"""The commands against other people's answers."""

import pytest
from scipy.stats import spearmanr

from foodwebs.engine.motifs import POSITIONS
from tests.support.needs import reference, reference_rows

STRESSORS = "Acidification,Hypoxia,Shipping,SBT,SST,DD,PHB"
WEBS = [
    "rpath_ebs.csv", "rpath_tampa.csv", "ewe_northsea.csv", "wol_005.csv", "wol_012_02.csv", "globalweb_takvatn.csv",
    "kefi_chile.txt", "jena_714.csv", "cheddar_stream12.csv", "mangal_ruzicka.csv", "globi_greenland.tsv",
    "edges_weddell_predfirst.csv", "graphml_littlerock.graphml", "pajek_chesapeake.paj", "globalweb_troy.csv",
]  # fmt: skip
TROY = ["--strip-brackets", "--merge=Eukieffidriella 'naonella' type=Eukiefferiella 'naonella' type"]


def gulf(name):
    return reference(f"foodwebs/st-lawrence/{name}")


def northern_gulf(command, *flags):
    files = [gulf("northern_gulf_diet.txt"), "--exposures", gulf("exposures.txt")]
    return command("foodweb", *files, "--consumers=columns", "--min-diet=0.1", "--stressors", STRESSORS, *flags).rows


def column(rows, name):
    return [float(row[name]) for row in rows]


def expected_gulf():
    return reference_rows("foodwebs/st-lawrence/northern_gulf_expected.csv")


def test_the_motif_table(command):
    rows = command("motifs", "--communities", gulf("communities.csv")).rows
    ours = {(row["motif"], row["position"], row["pathway"]): row for row in rows}
    published = reference_rows("foodwebs/st-lawrence/motif_table.csv")
    assert list(rows[0]) == [*published[0], "stability_before", "stability_after"]
    assert (len(published), len(ours)) == (2522, 3 * (3 * 127 + 511 + 31 + 7))
    for wanted in published:
        row = ours[wanted["motif"], wanted["position"], wanted["pathway"]]
        for name in ("sensitivity", "amplification", "variance"):
            assert row[name] == wanted[name] == "" or abs(float(row[name]) - float(wanted[name])) < 1e-10


@pytest.mark.parametrize(("prefix", "flags"), [("", []), ("published_", ["--as-published"])])
def test_the_northern_gulf(command, prefix, flags):
    rows, expected = northern_gulf(command, "--communities", gulf("communities.csv"), *flags), expected_gulf()
    assert [row["species"] for row in rows] == [row["species"] for row in expected]
    for name in ("sensitivity", "amplification"):
        assert column(rows, name) == pytest.approx(column(expected, prefix + name), abs=1e-9)
    assert {row["communities"] for row in rows} == {"communities.csv"}


def test_most_of_its_bands_span_zero(command):
    rows = northern_gulf(command, "--communities", gulf("communities.csv"))
    unsure = [row["species"] for row in rows if float(row["sensitivity_low"]) < 0 < float(row["sensitivity_high"])]
    assert "LCO" in unsure and 17 <= len(unsure) <= 21


def test_the_default_communities_rank_it_alike_and_uniform_ones_turn_cod_round(command):
    ours, published = northern_gulf(command), column(expected_gulf(), "sensitivity")
    assert spearmanr(column(ours, "sensitivity"), published).statistic >= 0.95
    by_name = {row["species"]: float(row["sensitivity"]) for row in ours}
    assert -8.3 <= by_name["LCO"] <= -6.3 and 3.4 <= by_name["CAP"] <= 3.8
    assert sum((a > 0) != (b > 0) for a, b in zip(by_name.values(), published, strict=True)) <= 6
    assert column(northern_gulf(command, "--communities=uniform"), "sensitivity")[list(by_name).index("LCO")] > 0


def test_six_of_the_papers_omnivory_communities_are_unstable():
    from assessments.kit.tabular.source import Source
    from foodwebs.analysis import motif_table
    from foodwebs.formats.communities import read_communities

    communities, _ = read_communities(Source.from_path(gulf("communities.csv")))
    assert "6 of 100 for omnivory" in motif_table.section(communities).paragraphs[1]


@pytest.mark.parametrize("name", WEBS)
def test_real_files_read_as_expected(command, name):
    expected = {row["file"]: row for row in reference_rows("foodwebs/webs/expected.csv")}
    assert set(expected) == {*WEBS, "wol_006_nameless.csv"}
    wanted, flags = expected[name], TROY if "troy" in name else []
    rows = command(
        "foodweb", reference(f"foodwebs/webs/{name}"), "--consumers", wanted["consumers"], "--table=structure", *flags
    ).rows
    found = [
        int(row["value"].rpartition(" ")[2].replace(",", "")) for row in rows if "Connectance" not in row["measure"]
    ]
    columns = ("species", "links", "cannibal_links", "mutual_pairs", "chain", "omnivory", "exploitative", "apparent")
    assert found[:-1] == [int(wanted[each]) for each in columns]
    assert found[-1] - sum(found[4:8]) == int(wanted["other_connected_triads"])


def test_every_position_in_the_bering_sea(command):
    rows = command("foodweb", reference("foodwebs/webs/rpath_ebs.csv"), "--consumers=columns").rows
    assert list(rows[0]) == ["species", *POSITIONS]
    assert rows == reference_rows("foodwebs/webs/rpath_ebs_positions.csv")


@pytest.mark.parametrize(
    "name", ["ewe_northsea.csv", "cheddar_stream12.csv", "globi_greenland.tsv", "edges_weddell_predfirst.csv"]
)
def test_headings_that_say_who_eats_need_no_flag(command, name):
    [wanted] = [row for row in reference_rows("foodwebs/webs/expected.csv") if row["file"] == name]
    path = reference(f"foodwebs/webs/{name}")
    assert command("foodweb", path).rows == command("foodweb", path, "--consumers", wanted["consumers"]).rows


@pytest.mark.parametrize(
    "name",
    ["wol_005.csv", "kefi_chile.txt", "mangal_ruzicka.csv", "graphml_littlerock.graphml", "pajek_chesapeake.paj"],
)
def test_otherwise_it_is_never_guessed(command, name):
    outcome = command("foodweb", reference(f"foodwebs/webs/{name}"))
    assert outcome.code == 2 and "does not say who eats whom" in outcome.err


@pytest.mark.parametrize(
    ("name", "consumers", "code", "said"),
    [
        ("wol_006_nameless.csv", "columns", 2, "No species are named"),
        ("globalweb_troy.csv", "columns", 0, "no food chain"),
        ("ewe_northsea.csv", "columns", 0, "Import, Sum and (1 - Sum)"),
        ("globi_greenland.tsv", "sourceTaxonName", 0, "49 parasitizes"),
        ("graphml_littlerock.graphml", "target", 0, "Yellow perch (Perca flavescens) (2)"),
    ],
)
def test_what_is_refused_dropped_or_merged_is_said(command, name, consumers, code, said):
    outcome = command("foodweb", reference(f"foodwebs/webs/{name}"), "--consumers", consumers)
    assert outcome.code == code and said in outcome.err
