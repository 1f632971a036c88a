"""Saying how a score table is laid out, and the shapes that are worked out unasked."""

import shlex

import pytest

from assessments.kit.layout import Layout, Role, TableLayout
from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source, sharing
from riskscoring.domain.scheme import built_in
from riskscoring.formats import Mapping, read_scores
from tests.support.books import xlsx

NOAA = built_in("noaa")
PRODUCTIVE, RISKY = "new productivity, 3 most productive", "new productivity, 3 most at risk"
EXPOSED, SHELTERED = "new susceptibility, 3 most at risk", "new susceptibility, 3 least at risk"


def read(*contents, roles=(), **mapping):
    sources = [
        Source(f"{'abc'[at]}.csv", each.encode() if isinstance(each, str) else each) for at, each in enumerate(contents)
    ]
    layout = Layout(common=TableLayout(roles=tuple(Role(*role) for role in roles)))
    return read_scores(sharing(layout, sources), NOAA, Mapping(**mapping))


def scores(sheet):
    inputs = sheet.inputs()
    attributes = {each.name: each for each in inputs.scheme.attributes}
    return {
        stock.label: {name: cell.point_score(attributes[name]) for name, cell in stock.cells.items()}
        for stock in inputs.stocks
    }


def weights(sheet):
    return {name: cell.weight for name, cell in sheet.inputs().stocks[0].cells.items()}


def told(sheet):
    return " ".join(map(str, sheet.warnings))


def test_own_attributes_keep_their_direction_where_the_whole_axis_is_new():
    sheet = read(
        "stock,Growth,Refuge\nCod,3,3\n", roles=[("@B", "score", RISKY), ("@C", "score", SHELTERED, "Shelter")]
    )
    assert sheet.scheme.productivity_3_means == "risky" and [each.name for each in sheet.scheme.attributes] == [
        "Growth",
        "Shelter",
    ]
    assert scores(sheet) == {"Cod": {"Growth": 3, "Shelter": 1}} and "Shelter was read as 4 − x" in told(sheet)


def test_own_attributes_that_run_against_recognised_ones_are_asked_about():
    table, roles = "stock,Growth,Fecundity,Schooling\nCod,3,3,1\n", [("@B", "score", RISKY)]
    with pytest.raises(InputError, match="Say what 3 means for Fecundity"):
        read(table, roles=roles)
    assert scores(read(table, roles=roles, productivity_3_means="risky"))["Cod"] == {
        "Growth": 1,
        "Fecundity": 1,
        "Schooling": 1,
    }
    assert scores(read(table, roles=roles, productivity_3_means="productive"))["Cod"]["Fecundity"] == 3


def test_attributes_with_stored_scores_stay_beside_new_ones():
    sheet = read("stock,Growth,Schooling\nCod,3,1\n", roles=[("@B", "score", PRODUCTIVE)], keep=("Fecundity",))
    assert [each.name for each in sheet.scheme.on("productivity")] == ["Fecundity", "Growth"]


def test_the_labels_of_a_long_table_can_become_attributes_or_be_left_out():
    table = "stock,attribute,score\nCod,Growth,1\nCod,Gear,3\nCod,Colour,9\n"
    sheet = read(table, labels=(("Growth", PRODUCTIVE), ("Gear", EXPOSED), ("Colour", "ignore")))
    assert scores(sheet) == {"Cod": {"Growth": 1, "Gear": 3}}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Trait 1,Trait 2,Weight 2,Weight 1", "1,1,4,3"),
        ("Trait 1,Trait 2,weight of trait 2,Trait_1_wt", "1,1,4,3"),
        ("Trait 1,Weight,Trait 2,Weight", "1,3,1,4"),
        ("Trait 1,Trait 1 score weight (2),Trait 2,T2 weight", "1,3,1,4"),
    ],
)
def test_weights_find_their_attributes(headings, cells):
    sheet = read(f"stock,{headings},Schooling\nCod,{cells},1\n", productivity=("Trait 1", "Trait 2"))
    assert weights(sheet) == {"Trait 1": 3, "Trait 2": 4, "Schooling": None}


def test_a_body_weight_is_not_an_attributes_weight():
    sheet = read("stock,Fecundity,Body weight,Schooling,Weight (kg)\nCod,1,4,1,4\n")
    assert weights(sheet) == {"Fecundity": None, "Schooling": None}


def test_weights_that_find_no_attribute_are_doubted_and_can_be_paired(command, file):
    table = file("stock,r,Fecundity,Schooling,notes,Panel weight\nCod,1,3,1,x,6\n")
    assert "look like weights, but belong to no attribute that is read: “Panel weight”" in command("psa", table).err
    assert command("psa", table, "--weight", "r=Panel weight").rows[0]["productivity"] == "1.5"


@pytest.mark.parametrize(("value", "score"), [("> 30", 1), ("<10", 3), ("31-60 years", 1), ("10 to 30", 2), ("≤ 9", 3)])
def test_a_range_within_one_band_scores_in_the_schemes_direction(value, score):
    sheet = read(f"stock,Maximum age value,Fecundity,Schooling\nCod,{value},1,1\n", productivity_3_means="risky")
    assert scores(sheet)["Cod"] == {"Maximum age": score, "Fecundity": 3, "Schooling": 1}


@pytest.mark.parametrize("value", ["30+", "8-12", "≤10", ">20"])
def test_a_range_across_bands_is_refused(value):
    with pytest.raises(InputError, match=r"row 2, column B.*scores from . to ."):
        read(f"stock,Maximum age value,Schooling\nCod,{value},1\n")


def test_values_under_their_unit_are_read_as_values_and_under_another_are_not():
    sheet = read("stock,Maximum age (years),Areal overlap (%)\nCod,25,60\nDab,8,2\nEel,40,30\n")
    assert scores(sheet)["Dab"] == {"Maximum age": 3, "Areal overlap": 1} and "Read as measured values" in told(sheet)
    with pytest.raises(InputError, match="cm, not mm"):
        read("stock,Maximum size (mm),Schooling\nCod,900,1\n")


def test_measurements_beside_their_scores_are_left_alone():
    assert scores(read("stock,Fecundity,Fecundity score,Schooling\nCod,84000,2,1\n"))["Cod"]["Fecundity"] == 2


def test_a_wrong_column_is_one_problem_and_not_one_for_each_row():
    rows = "".join(f"Fish {n},{n + 5},see page {n},1\n" for n in range(200))
    with pytest.raises(InputError) as refusal:
        read("stock,tmax,Fecundity,Schooling\n" + rows)
    assert [problem.column for problem in refusal.value.problems] == ["B (tmax)", "C (Fecundity)"]


def test_repeated_names_point_to_the_column_that_tells_them_apart():
    with pytest.raises(InputError, match="“gear” is the fishery: --fishery gear") as refusal:
        read("stock,gear,r,Schooling\nCod,Net,1,1\nCod,Line,1,2\nDab,Net,1,1\nDab,Line,1,1\n")
    assert len(refusal.value.problems) == 1


def test_several_columns_of_names_are_asked_about():
    with pytest.raises(InputError, match=r"--stock 'Latin name'.*--stock 'Common name'"):
        read("Latin name,Common name,r,Schooling\nGadus,Cod,1,1\nGadus,Skrei,1,2\n")


def test_tables_join_on_keys_in_either_order():
    traits, gears = (
        "latin,r\nGadus,1\nMolva,2\nRaja,3\n",
        "stock,taxon,fishery,Schooling\nCod,gadus,Net,3\nLing,Molvo,Net,1\n",
    )
    with pytest.raises(InputError, match="--join latin=taxon"):
        read(traits, gears)
    sheet = read(traits, gears, join=("latin", "taxon"))
    assert scores(sheet) == {"Cod (Net)": {"Population growth": 1, "Schooling": 3}, "Ling (Net)": {"Schooling": 1}}
    assert "no productivity for 1 name here: Ling" in told(sheet) and "Molva and Raja" in told(sheet)
    assert scores(read(gears, traits, join=("taxon", "latin"))) == scores(sheet)


def test_each_further_table_of_susceptibility_is_a_fishery():
    book = xlsx(
        {
            "Traits": "stock,r\nCod,1",
            "Notes": "Read me",
            "Net": "stock,Schooling\nCod,3",
            "Line": "stock,Schooling\nCod,2",
        }
    )
    sheet = read(book)
    assert {label: each["Schooling"] for label, each in scores(sheet).items()} == {"Cod (Net)": 3, "Cod (Line)": 2}
    assert "and not Notes" in told(sheet)


def test_both_axes_may_number_their_attributes_from_one():
    book = xlsx(
        {"Productivity": "stock,Attribute 1,Weight 1\nCod,1,4", "Susceptibility": "stock,Attribute 1,Weight 1\nCod,3,5"}
    )
    for columns in (("@B",), ("Attribute 1",)):
        sheet = read(book, productivity=columns, susceptibility=columns)
        assert scores(sheet) == {"Cod": {"Productivity attribute 1": 1, "Susceptibility attribute 1": 3}}
        assert list(weights(sheet).values()) == [4, 5]


ONE_STOCK = (
    "Attribute,Score,Weight\nProductivity,,\nr,{},1\nFecundity,2,1\nMean,1.5,\n"
    "Susceptibility,Score,Weight\nSchooling,3,1"
)


def test_a_sheet_or_a_file_for_each_stock():
    book = xlsx({"Cod": ONE_STOCK.format(1), "Key": "1,Low\n3,High", "Dab": ONE_STOCK.format(3)})
    assert {name: each["Population growth"] for name, each in scores(read(book)).items()} == {"Cod": 1, "Dab": 3}
    sheet = read("Stock: Cod\nFishery,Net\n" + ONE_STOCK.format(1), ONE_STOCK.format(3))
    assert list(scores(sheet)) == ["Cod (Net)", "b"] and "called “b”" in told(sheet)


def test_a_problem_in_a_turned_table_is_placed_as_the_file_has_it():
    with pytest.raises(InputError, match=r"row 3, column C \(Fecundity\)"):
        read("Species,Cod,Dab,Eel\nr,1,1,1\nFecundity,2,7,2\nSchooling,1,1,1\n")


def test_a_first_sheet_of_other_numbers_names_the_sheet_with_scores():
    with pytest.raises(InputError, match="Read “Scores”: --sheet Scores"):
        read(xlsx({"Catch": "Year,Tonnes\n2020,15", "Scores": "stock,r,Schooling\nCod,1,1"}))


@pytest.mark.parametrize(
    "flags",
    [("--ignore", "Fecundty"), ("--values", "@Z"), ("--where", "site=North"), ("--fill-down", "gear"),
     ("--rename", "Trophic=Trophic level"), ("--weight", "Growth=Fecundity"), ("--fishery", "gear"),
     ("--join", "stock=stock"), ("--rows", "9-12"), ("--header-rows", "9"), ("--role", "r=colour")],
)  # fmt: skip
def test_a_flag_that_matches_nothing_is_refused(command, file, flags):
    outcome = command("psa", file("stock,r,Fecundity,Schooling\nCod,1,2,3\n"), *flags)
    assert (outcome.code, outcome.out, outcome.err.count("error:")) == (2, "", 1)


def test_a_saved_layout_follows_its_headings_into_next_years_file(command, file, tmp_path):
    this_year = file("name,site,Growth,Imp,Gear,Eggs\nCod,North,Slow,6,3,3\nCod,South,Fast,1,1,1\n")
    flags = ["--stock", "name", "--where", "@B=North", "--productivity", "Growth,Eggs", "--susceptibility", "Gear"]
    flags += ["--weight", "@C=@D", "--word", "Slow=1", "--word", "Fast=3"]
    expected = command("psa", this_year, *flags, "--save-layout", tmp_path / "layout.json").rows
    assert [row["productivity"] for row in expected] == ["1.5"]
    next_year = file("Scores for next year\n\nImp,Eggs,name,Gear,Growth,site\n6,3,Cod,3,Slow,North\n", "next.csv")
    assert command("psa", next_year, "--layout", tmp_path / "layout.json").rows == expected
    other = command("psa", file("name,Growth,Gear\nCod,1,1\n", "other.csv"), "--layout", tmp_path / "layout.json")
    assert other.code == 2 and "The layout was saved for a table with" in other.err


def test_a_species_in_two_columns_is_named_by_both():
    sheet = read("stock,Genus,Species,r,Schooling\nCod,Gadus,morhua,1,1\nLing,Molva,molva,1,1\nMix,NA,NA,1,1\n")
    assert [stock.species for stock in sheet.inputs().stocks] == ["Gadus morhua", "Molva molva", "Mix"]


def test_stocks_that_repeat_under_blank_fisheries_are_one_problem():
    with pytest.raises(InputError, match="--fill-down fishery") as refusal:
        read("fishery,stock,r,Schooling\nNet,Eel,1,1\n,Cod,1,1\n,Dab,1,1\nLine,Eel,1,1\n,Cod,1,1\n,Dab,1,1\n")
    assert len(refusal.value.problems) == 1


def test_a_spare_column_of_one_axis_is_not_read_as_the_others_attribute():
    book = xlsx({"Productivity": "stock,Trait 1,Trait 2\nCod,1,", "Susceptibility": "stock,Trait 1,Trait 2\nCod,3,2"})
    assert list(scores(read(book, productivity=("@B",), susceptibility=("@B-C",)))["Cod"].values()) == [1, 3, 2]


def test_fisheries_named_in_the_first_table_hold_for_the_same_list_in_the_second():
    sheet = read("fishery,stock,r\nNet,Cod,1\nLine,Cod,2\n", "stock,Schooling\nCod,3\nCod,1\n")
    assert scores(sheet)["Cod (Line)"] == {"Population growth": 2, "Schooling": 1}


def test_many_repeats_are_one_problem_and_can_be_numbered():
    table = "stock,r,Schooling\n" + "Cod,1,1\n" * 5
    with pytest.raises(InputError, match=r"4 of 5 rows: “Cod” is in row 2 and row 3. Keep each") as refusal:
        read(table)
    assert len(refusal.value.problems) == 1
    stocks = read(table, number_repeats=True).inputs().stocks
    assert [(stock.name, stock.species) for stock in stocks[:2]] == [("Cod", "Cod"), ("Cod (2)", "Cod")]


def test_a_row_of_units_is_not_a_stock():
    assert list(scores(read("stock,r,Schooling\n,,(1-3)\nCod,1,1\n"))) == ["Cod"]


FOUR = "stock,Maximum age,Fecundity,Areal overlap,Vertical overlap"
COD = {"Maximum age": 1, "Fecundity": 2, "Areal overlap": 3, "Vertical overlap": 1}


@pytest.mark.parametrize(
    "table",
    [
        "Stock,Productivity,,Susceptibility,\n,Maximum age,Fecundity,Areal overlap,Vertical overlap\nCod,1,2,3,1",
        "Attribute,Cod,Hake\nMaximum age,1,2\nFecundity,2,2\nAreal overlap,3,3\nVertical overlap,1,2",
        "Attribute,Cod,,Hake,\n,Score,Data quality,Score,Data quality\nMaximum age,1,4,2,3\nFecundity,2,4,2,3\n"
        "Areal overlap,3,4,2,3\nVertical overlap,1,4,2,3",
        "Name,Cod\nAttribute,Weight,Attribute score,Weighted attribute score,Data quality score\nMaximum age,2,1,2,3\n"
        "Fecundity,2,2,4,3\nAreal overlap,2,3,6,3\nVertical overlap,2,1,2,3",
        f",Scores,,,,Data quality,\n{FOUR},Maximum age,Trophic level\nCod,1,2,3,1,4,2",
        f"{FOUR},Weight\nCod,1,2,3,1,35",
        f"{FOUR}\nCod,1,2,3,1\nMean score,1,2,3,1\nData quality,1,1,1,1\nAll species,1,2,3,1",
    ],
)
def test_the_same_scores_in_other_worksheets(table):
    sheet = read(table)
    found = scores(sheet)
    assert {name: score for name, score in found["Cod"].items() if score} == COD
    assert set(found) <= {"Cod", "Hake"} and set(weights(sheet).values()) <= {None, 2}


def test_a_row_of_weights_by_a_longer_name():
    assert weights(read(f"{FOUR}\nWeighting (0-4),3,1,2,2\nCod,1,2,3,1"))["Maximum age"] == 3


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("stock,Maximum size (mm TL) value,Schooling\nSprat,140,1", "cm, not mm"),
        ("stock,Fecundity (thousands) value,Schooling\nSprat,250,1", "not “thousands”"),
        ("stock,attribute,value,unit,score\nSquid,Maximum age,14,months,\nSquid,Schooling,,,3", "years, not months"),
        (f",Productivity (3 = high risk),,Susceptibility,\n{FOUR}\nSkate,3,3,3,3", "Say what 3 means for Maximum age"),
    ],
)
def test_a_file_that_says_otherwise_than_the_key_is_believed(table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_words_of_risk_do_not_turn_productivity_round(command, file):
    table = file(f"{FOUR}\nCod,High risk,High risk,High risk,Low risk\n")
    advice = command("psa", table).err.partition("They are levels of risk: ")[2].strip().removesuffix(".")
    [cod] = command("psa", table, *shlex.split(advice)).rows
    assert (cod["productivity_risk"], cod["susceptibility"]) == ("3", "2")


def test_a_layout_saved_by_letters_refuses_columns_that_have_moved(command, file, tmp_path):
    flags = ["--stock", "@A", "--productivity", "@B", "--susceptibility", "@C", "--save-layout", tmp_path / "z.json"]
    table = file("Name,Age,Area\nCod,1,3\n")
    assert command("psa", table, *flags).rows == command("psa", table, "--layout", tmp_path / "z.json").rows
    moved = command("psa", file("Name,Area,Age\nCod,3,1\n"), "--layout", tmp_path / "z.json")
    assert moved.code == 2 and "they have moved" in moved.err


def test_a_saved_layout_ends_before_the_same_row_in_a_longer_file(command, file, tmp_path):
    command("psa", file("stock,r,Schooling\nCod,1,1\nPanel,2,2\n"), "--rows=2-2", "--save-layout", tmp_path / "z.json")
    longer = file("stock,r,Schooling\nCod,1,1\nDab,1,1\nPanel,2,2\n")
    assert [row["stock"] for row in command("psa", longer, "--layout", tmp_path / "z.json").rows] == ["Cod", "Dab"]


def test_a_heading_that_fits_two_attributes_is_suggested_for_neither():
    assert "Did you mean" not in told(read("stock,Age,r,Schooling\nCod,1,1,1\n"))


def test_names_split_by_a_bare_comma_do_not_pass_for_row_names(command, file):
    repeated = command("psa", file("stock,r,Schooling\nCod, Atlantic,1,1\nCod, Pacific,1,1\n"))
    assert repeated.code == 2 and "row 2" in repeated.err
    distinct = command("psa", file("stock,r,Schooling\nCod, Atlantic,1,1\nHake, silver,1,1\n"))
    assert "If “Cod, Atlantic” is one name, put the names in double quotes" in distinct.err
    numbered = command("psa", file("stock,r,Schooling\n1,Cod,1,1\n2,Hake,1,1\n"))
    assert [row["stock"] for row in numbered.rows] == ["Cod", "Hake"] and "double quotes" not in numbered.err
