import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.kit.names import name_key, tidy_name
from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.writing import csv_text, workbook
from foodwebs.domain import Node
from foodwebs.formats import Options, export, read_web
from foodwebs.formats.communities import PARAMETERS, read_communities
from foodwebs.formats.exposures import read_exposures
from tests.support.pages import pdf_text
from tests.support.team import EXPOSURES, WEB

CHAIN = {("Sea grass", "Urchin"), ("Urchin", "Sea otter")}
NODES = [Node("Cod"), Node("NA"), Node("Young cod", species="Cod"), Node("Seal")]
XML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="{}">{}</graph></graphml>'


def source(content):
    return Source("file", content.encode() if isinstance(content, str) else content)


def named(web):
    return {(web.nodes[prey].name, web.nodes[eater].name) for prey, eater in web.links}


@pytest.mark.parametrize(
    ("text", "consumers"),
    [
        ("Prey;Predator\nSea grass;Urchin\nUrchin;Sea otter\n", ""),
        ("consumer_id,consumer_name,resource_id,resource_name\n1,Urchin,2,Sea grass\n3,Sea otter,1,Urchin\n", ""),
        (
            "Kelp forest, 2020\n\nwho,food,weight\nUrchin,Sea grass,1\nSea otter,Urchin,0.5\nSea otter,Sea grass,0\n",
            "who",
        ),
        ('"","from","to"\n"1","Sea grass","Urchin"\n"2","Urchin","Sea otter"\n', "to"),
        (
            "sourceTaxonName,interactionTypeName,targetTaxonName\nUrchin,EATS,Sea grass\nUrchin,eatenBy,Sea "
            "otter\nUrchin,hasHost,Kelp\n",
            "",
        ),
        (",Sea.grass,Urchin,Sea.otter\nSea grass,0,1,0\nUrchin,0,0,1\nSea otter,0,0,0\n", "columns"),
        (
            "Sea grass,Urchin,Sea otter\nSea grass,FALSE,TRUE,FALSE\nUrchin,FALSE,FALSE,TRUE\nSea "
            "otter,FALSE,FALSE,FALSE\n",
            "columns",
        ),
        ("Predator \\ prey,Sea grass,Urchin\nUrchin,100%,\nSea otter,,80%\nTotal,1,1\n", ""),
        (",,7,9\n2,Sea grass,1,0\n7,Urchin,0,1\n9,Sea otter,0,0\n\nSource: a survey\n", "columns"),
        ('*Vertices 3\n1 "Sea grass"\n2 Urchin 0.1 0.2\n3 "Sea otter"\n*Arcslist\n1 2\n2 3\n', "target"),
        ('*Vertices 3\n1 "Sea grass"\n2 Urchin\n3 "Sea otter"\n*Matrix\n0 0 0\n1 0 0\n0 2.5 0\n', "source"),
    ],
)
def test_layouts(text, consumers):
    web = read_web(source(text), Options(consumers))
    assert named(web) == CHAIN and len(web.nodes) == 3


@pytest.mark.parametrize(
    ("text", "consumers", "message"),
    [
        ("a,b,c\nCod,Krill,Winter\n", "a", "Name two different columns"),
        ("prey,predator\nKrill,Cod\n", "columns", "list of links"),
        (",Cod\nKrill,1\n", "eater", "No column is headed"),
        (",Cod,Seal\nKrill,-1,x\nCod,0,1\nSquid,1,1\n", "columns", "row 2, column B.*\n.*row 2, column C"),
        (",Cod\nKrill,1,1\n", "columns", "no heading"),
        (",,1,5\n1,Krill,0,1\n2,Cod,1,0\n3,Seal,0,0\n", "columns", "5"),
        (",Cod\nKrill,0\n", "columns", "no feeding links"),
        ("0,1\n0,0\n", "columns", "No species are named"),
        ("*Vertices 2\n*Edges\n1 2\n", "target", "no direction"),
        ("*Vertices 2\n*Arcs\n1 3\n", "target", "row 3: There is no vertex"),
        (XML.format("undirected", '<node id="a"/><edge source="a" target="a"/>'), "target", "undirected"),
        (XML.format("directed", '<node id="a"/><edge source="a" target="b"/>'), "target", "no node 'b'"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + XML.format("directed", "&a;"), "target", "entities"),
    ],
)
def test_refusals(text, consumers, message):
    with pytest.raises(InputError, match=message):
        read_web(source(text), Options(consumers))


@st.composite
def webs(draw):
    names = draw(
        st.lists(
            st.text("ab =+-@'\",;<&é鱈1", max_size=6).map(tidy_name).filter(bool),
            min_size=2,
            max_size=5,
            unique_by=name_key,
        )
    )
    ends = st.integers(0, len(names) - 1)
    return list(map(Node, names)), draw(
        st.dictionaries(st.tuples(ends, ends), st.none() | st.floats(1e-9, 1e4), min_size=1)
    )


@settings(max_examples=60)
@given(webs(), st.sampled_from([csv_text, workbook]), st.data())
def test_what_is_exported_reads_back_unchanged(web, write, data):
    nodes, links = web
    graph = read_web(source(export.graphml("Web", nodes, links)), Options())
    assert (graph.nodes, graph.links) == (nodes, links)
    table = read_web(source(write(export.link_list(nodes, links))), Options())
    assert set(table.nodes) == set(nodes)
    assert {tuple(nodes.index(table.nodes[end]) for end in pair): diet for pair, diet in table.links.items()} == links
    classes = {name: [data.draw(st.integers(0, 7)) for _ in nodes] for name in ("=Heat", "Nets")}
    found = read_exposures(source(write(export.exposure_table(nodes, classes))), nodes)
    assert {name: list(each.values()) for name, each in found.classes.items()} == classes


def test_exposures_in_letters_or_words_with_every_mismatch_reported():
    text = 'Group,Notes,Heat,Nets\ncod,big fish,MP,behavior\nNA,odd code,NA,"mortality, physiology"\nSeel,typo,b,\n'
    found = read_exposures(source(text), NODES)
    assert found.classes == {"Heat": {0: 5, 1: 0, 2: 5}, "Nets": {0: 2, 1: 5, 2: 2}}
    said = " ".join(map(str, found.warnings))
    for part in ("“Notes”", "Young cod from “cod”", "matches 1 row: Seel", "unexposed: Seal"):
        assert part in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species,Heat\nCod,m\nSeal,x\nNA,b\n", r"row 3, column B \(Heat\): “x”"),
        ("species,Heat\nTuna,m\n", "No row matches"),
        ("species,Heat\nCod,m\nCOD,b\n", "also in row 2"),
        ("species,Heat,heat\nCod,m,b\n", "heading of its own"),
        ("species,Heat\nCod,1\nSeal,0\n", "No column holds exposures"),
        ("Cod,m\nSeal,b\n", "names the stressors"),
    ],
)
def test_faulty_exposures(text, message):
    with pytest.raises(InputError, match=message):
        read_exposures(source(text), NODES)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("chain,1,,,0.02,0.2,0.0005,0.0005,,0.5,0.5,", "no community for omnivory"),
        ("chain,1,,,0.02,,0.0005,0.0005,,0.5,0.5,", "row 2, column F.*needs a value"),
        ("chain,1,1,,0.02,0.2,0.0005,0.0005,,0.5,0.5,", "has no r_y"),
        ("chain,1,,,9,0.2,0.0005,0.0005,,0.5,0.5,", "cannot all be present"),
        ("loop,1,,,,,,,,,,", "must be one of"),
    ],
)
def test_faulty_communities(row, message):
    with pytest.raises(InputError, match=message):
        read_communities(source(f"motif,{','.join(PARAMETERS)}\n{row}\n"))


def test_a_link_must_be_strictly_above_the_lowest_diet(command, file):
    path = file(WEB)
    assert command("foodweb", path, "--min-diet=0.049").rows[0]["omnivory_resource"] == "1"
    strict = command("foodweb", path, "--min-diet=0.05")
    assert strict.rows[0]["omnivory_resource"] == "0" and "Kept 1 link with no value" in strict.err


def test_attribution_equals_running_each_choice_of_stressors(command, file):
    base = ["foodweb", file(WEB), "--exposures", file(EXPOSURES, "exposures.csv")]
    whole, warming, fishing = (
        [float(row["sensitivity"]) for row in command(*base, f"--stressors={names}").rows]
        for names in ("warming,fishing", "warming", "fishing")
    )
    rows = command(*base, "--table=attribution", "--group=Both=Warming,Fishing").rows
    for name, alone, without in (("Warming", warming, fishing), ("Both", whole, [0] * 5)):
        own = [row for row in rows if row["stressor"] == name]
        assert [float(row["sensitivity_alone"]) for row in own] == pytest.approx(alone)
        assert [float(row["change_if_removed"]) for row in own] == pytest.approx(
            [a - b for a, b in zip(without, whole, strict=True)]
        )
    assert "“Noise”" in command(*base, "--stressors=Noise").err


@pytest.mark.parametrize("text", ["prey,predator\nA,B\nB,C\nC,A\nA,A\nB,A\n", "prey,predator\nA,A\n", WEB])
def test_loops_cannibals_and_tiny_webs_get_a_report(command, file, tmp_path, text):
    exposures = file("species,Heat\nA,m\nKrill,p\n", "exposures.csv")
    assert command("foodweb", file(text), "--exposures", exposures, "--pdf", tmp_path / "r.pdf").rows
    report = pdf_text((tmp_path / "r.pdf").read_bytes())
    assert "Who eats whom" in report and "not predicted abundances" in report
    assert ("In no motif" in report) == (text != WEB)


def test_a_large_web_is_drawn_with_only_some_names(command, file, tmp_path):
    path = file("prey,predator\n" + "".join(f"S{n // 2},S{n}\n" for n in range(1, 450)))
    assert len(command("foodweb", path, "--pdf", tmp_path / "r.pdf").rows) == 450
    assert "names are left out" in pdf_text((tmp_path / "r.pdf").read_bytes())


def test_a_column_of_remarks_beside_a_matrix_is_ignored_and_named(command, file):
    clean = "prey,Krill,Cod,Seal\nKrill,0,1,0\nCod,0,0,1\nSeal,0,0,0\n"
    noted = command("foodweb", file(clean.replace("\n", ",checked\n").replace("checked", "Remarks", 1)))
    assert "column E (Remarks)" in noted.err and noted.rows == command("foodweb", file(clean)).rows


def test_a_list_that_has_lost_its_predators_is_not_read_as_a_matrix(command, file):
    assert "two columns of names" in command("foodweb", file("prey,diet\nKrill,0.9\nCod,0.5\n")).err


def test_names_that_differ_by_a_stray_mark_are_pointed_out(command, file):
    web = "prey,predator\nKrill,Cod <35\nKrill.,Cod >35\nCod <35,Cod >35\nKrill,Ling 1.5\nKrill,Ling 15\n"
    assert "tells them apart: “Krill” and “Krill.”.\n" in command("foodweb", file(web)).err


def test_the_species_need_not_come_first_in_an_exposure_table(command, file):
    web = file("prey,predator\nKrill,Cod\nCod,Seal\n", "web.csv")
    tables = ("species,Fishing\nCod,m\nKrill,\n", "Fishing,species\nm,Cod\n,Krill\n")
    usual, turned = (command("foodweb", web, "--exposures", file(text)).rows for text in tables)
    assert turned == usual


@pytest.mark.parametrize(
    "text",
    [
        "Krill,Cod,Seal,species\n0,1,0,Krill\n0,0,1,Cod\n0,0,0,Seal\n",
        "Krill,Cod,Seal,\n0,1,0,Krill\n0,0,1,Cod\n0,0,0,Seal\n",
        "Krill,Cod,Seal,prey,notes\n0,1,0,Krill,from 1998\n0,0,1,Cod,a guess\n0,0,0,Seal,top\n",
        ",Krill,Cod,Seal,prey\n,0,1,0,Krill\n,0,0,1,Cod\n,0,0,0,Seal\n",
        "Cod,Seal,prey\n0.5,0,Krill\n0,1,Cod\n",
        "1,2,3,name\n0,1,0,Krill\n0,0,1,Cod\n0,0,0,Seal\n",
        "id,Krill,Cod,Seal,name\n1,0,1,0,Krill\n2,0,0,1,Cod\n3,0,0,0,Seal\n",
        "Krill,Cod,Seal,species,Biomass,IsAlive\n0,1,0,Krill,9,yes\n0,0,1,Cod,2,yes\n0,0,0,Seal,1,yes\n",
    ],
)
def test_a_matrix_may_have_its_names_last(text):
    web = read_web(Source("m.csv", text.encode()), Options(consumers="columns"))
    names = [node.name for node in web.nodes]
    assert names == ["Krill", "Cod", "Seal"] and list(web.links) == [(0, 1), (1, 2)]


def test_a_bad_cell_beside_names_that_come_last_is_placed_as_in_the_file():
    with pytest.raises(InputError, match=r"row 3, column .*Seal"):
        read_web(Source("m.csv", b"Krill,Cod,Seal,prey\n0,1,0,Krill\n0,0,lots,Cod\n0,0,0,Seal\n"), Options())
