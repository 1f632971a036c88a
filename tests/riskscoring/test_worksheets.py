"""Working workbooks, with their notes, keys, own attributes and scales. All of them are invented."""

import pytest

from assessments.kit.problems import InputError
from assessments.kit.tabular.source import Source, sharing
from riskscoring.formats import read_scores
from riskscoring.inputs import freeze
from tests.riskscoring.test_layouts import NOAA, read, scores, told
from tests.support.books import xlsx
from tests.support.pages import fields_of, submit, text_of

BOTH = {"Cod": {"Fecundity": 1, "Schooling": 3}, "Dab": {"Fecundity": 2, "Schooling": 1}}
TABLE = "stock,Fecundity,Schooling\nCod,1,3\nDab,2,1"
NOTES = "Read me\nVersion,2"
FIVE = "stock,Recruitment,Schooling,Schooling weight,Morphology\nCod,5,4,3,3\nDab,4,5,1,1\nLing,5,4,2,2\nEel,1,3,2,3"


def refusal(*contents, **mapping):
    with pytest.raises(InputError) as caught:
        read(*contents, **mapping)
    [problem] = caught.value.problems
    return problem


def test_a_first_sheet_of_notes_is_passed_over_and_named():
    sheet = read(xlsx({"Notes": NOTES, "Scores": TABLE, "Lists": "Gear\nTrawl"}))
    assert scores(sheet) == BOTH and "The sheet “Scores” was read, and not Notes and Lists" in told(sheet)
    axes = {"P": "stock,Fecundity\nCod,1\nDab,2", "S": "stock,Schooling\nDab,1\nCod,3"}
    assert scores(read(xlsx({"Notes": NOTES} | axes))) == BOTH


def test_two_sheets_that_could_each_be_meant_are_asked_about():
    problem = refusal(xlsx({"Notes": NOTES, "2020": TABLE, "2021": TABLE}))
    assert [each.flags for each in problem.remedies[:2]] == ["--sheet 2020", "--sheet 2021"]


def test_a_sheet_of_unknown_attributes_is_offered_by_its_numbers():
    catch = "name,rank,boats,a,b,c,d,e\nCod,1,2,15,9,8,7,6\nDab,2,3,40,7,9,8,7"
    book = {"Notes": NOTES, "Catch": catch, "Work": "name,a,b\nCod,1,3\nDab,2,1"}
    assert [each.flags for each in refusal(xlsx(book)).remedies] == ["--sheet Work", "--sheet Notes"]


def test_a_layout_is_remembered_for_a_sheet_that_was_found_unasked(team):
    book = xlsx({"Notes": NOTES, "Scores": "stock,Fecundity,Schooling,r\nCod,1,3,2"})
    url = team.preview(book)
    page = team.lay_out(url, {"t0-role-3": "ignore"})
    submit(team.analyst, url, page=page)
    assert set(freeze(team.assessment).stocks[0].cells) == {"Fecundity", "Schooling"}
    assert fields_of(team.analyst.get(team.preview(book)))["t0-role-3"] == "ignore"


def test_common_and_scientific_names_are_the_stock_and_its_species():
    table = "No,Scientific name,Common_Name,r,Schooling\n1,Fictus unus,Cod,1,1\n2,Fictus duo,Dab,1,1\n3,,,,\n"
    assert {each.name: each.species for each in read(table).inputs().stocks} == {
        "Cod": "Fictus unus",
        "Dab": "Fictus duo",
    }
    for lacking in (table.replace("Dab", ""), table.replace("Fictus duo", "NA")):
        assert "Say which one names the stocks" in refusal(lacking).message


def test_headings_that_run_over_two_rows_are_read_together():
    sheet = read(",Maximum,Areal,Stock\nSpecies,age,overlap,trend\nCod,1,3,0\nDab,2,1,0\n")
    assert scores(sheet)["Dab"] == {"Maximum age": 2, "Areal overlap": 1}


@pytest.mark.parametrize("stocks", [1, 2])
def test_a_key_beside_the_stocks_is_left_out(stocks):
    rows = ["Attribute,Definition,High (3),Low (1),Cod,Dab", "Fecundity,Eggs,>10000,100,1,2", "Schooling,,yes,no,3,1"]
    sheet = read("\n".join(",".join(row.split(",")[: 4 + stocks]) for row in rows))
    assert scores(sheet) == dict(list(BOTH.items())[:stocks]) and "“High (3)” in column C" in told(sheet)


def test_a_stock_may_still_be_called_high():
    assert list(scores(read(TABLE.replace("Cod", "High")))) == ["High", "Dab"]


@pytest.mark.parametrize("corner", ["Attribute", "Stock", ""])
@pytest.mark.parametrize("count", [2, 6, 70])
def test_the_attributes_of_a_turned_table_may_be_named_last(count, corner):
    names = [f"Fish {number}" for number in range(count)]
    cells = {"Fecundity": [1 + at % 3 for at in range(count)], "Schooling": [3 - at % 2 for at in range(count)]}
    rows = [[*names, corner], *([*map(str, row), attribute] for attribute, row in cells.items())]
    expected = {name: {attribute: row[at] for attribute, row in cells.items()} for at, name in enumerate(names)}
    assert scores(read("\n".join(map(",".join, rows)))) == expected


def test_a_slip_before_the_last_column_of_names_is_placed():
    problem = refusal("Cod,Dab,Attribute\n1,7,Fecundity\n3,1,Schooling\n")
    assert problem.where == "a.csv, row 2, column B (Fecundity)"


def test_a_turned_table_is_laid_out_by_the_letters_that_it_shows(team):
    url = team.preview("Cod,Dab,Eel,Attribute\n1,2,3,Fecundity\n3,1,3,Schooling\n")
    assert fields_of(team.analyst.get(url))["t0-header"] == "D"
    page = team.lay_out(url, {"t0-rows": "A-B"})
    assert fields_of(page)["t0-rows"] == "A-B" and "This will add 2 stocks" in text_of(page)


def test_a_longer_scale_is_one_question_and_holds_for_every_score(command, file):
    assert [each.flags for each in refusal(FIVE).remedies] == ["--scale 1-5"]
    sheet = read(FIVE, scale=(1, 5))
    # Morphology never passes 3, and is on the same scale all the same. A weight is not.
    assert scores(sheet)["Cod"] == {"Recruitment": 3, "Schooling": 2.5, "Morphology": 2}
    assert sheet.inputs().stocks[0].cells["Schooling"].weight == 3 and "brought onto 1 to 3" in told(sheet)
    cod = next(row for row in command("psa", file(FIVE), "--scale", "1-5").rows if row["stock"] == "Cod")
    assert float(cod["susceptibility"]) == pytest.approx((2.5 * 3 + 2 * 2) / 5)


def test_a_slip_is_not_taken_for_a_longer_scale():
    assert "“4” is out of range" in refusal(TABLE.replace("Dab,2,1", "Dab,2,4")).message
    assert "from 1 to 5" in refusal(FIVE.replace("Eel,1", "Eel,6"), scale=(1, 5)).message


def test_a_longer_scale_holds_in_a_long_table_and_is_turned_round_afterwards():
    table = "stock,attribute,score\nCod,Fecundity,4\nCod,Schooling,2\n"
    sheet = read(table, scale=(1, 4), productivity_3_means="risky")
    assert scores(sheet) == {"Cod": {"Fecundity": 1, "Schooling": pytest.approx(5 / 3)}}


def test_the_page_asks_about_a_longer_scale(team):
    url = team.preview(FIVE)
    page = team.analyst.get(url)
    assert "1 question to answer first" in text_of(page)
    page = team.lay_out(url, {"patch": page.context["outcome"].problems[0].remedies[0].patch})
    submit(team.analyst, url, page=page)
    assert {each.name: each.cells["Morphology"].score for each in freeze(team.assessment).stocks}["Ling"] == 1.5


@pytest.mark.parametrize(
    "sheets",
    [
        {"All": ",Productivity,,,Susceptibility\nstock,Pace,Brood,Brood DQ,Demand\nCod,1,3,2,2\nDab,2,3,1,1"},
        {"Productivity": "stock,Pace,Brood\nCod,1,3\nDab,2,3", "Susceptibility": "stock,Demand\nCod,2\nDab,1"},
    ],
)
def test_own_attributes_under_their_axes_take_one_answer(sheets):
    book = xlsx(sheets)
    ways = [each for each in refusal(book).remedies if each.change]
    for way, direction in zip(ways, ("productive", "risky"), strict=True):
        sheet = read_scores(sharing(way.change, [Source("a.xlsx", book)]), NOAA)
        assert sheet.scheme.productivity_3_means == direction
        assert [each.name for each in sheet.scheme.on("susceptibility")] == ["Demand"]
        assert scores(sheet)["Cod"] == {"Pace": 1, "Brood": 3, "Demand": 2}


def test_columns_that_look_like_scores_are_pointed_to():
    problem = refusal("stock,Depth,Night_Score,Data quality score,Dive\nCod,140,5,4,1\nDab,20,1,5,2\n")
    assert problem.message.endswith("“Night_Score” in column C and “Dive” in column E.")


def test_finished_results_are_told_from_scores():
    assert "“PSA score” looks like a finished result" in refusal("Species,Status,PSA score\nCod,0.4,2.17\n").message


def test_a_fault_that_can_only_be_left_out_is_no_question(team):
    table = "stock,r,Schooling\n" + "".join(f"A fish, number {number},1,1\n" for number in range(9))
    assert "to mend" in text_of(team.analyst.get(team.preview(table)))


def test_an_empty_file_offers_only_another_file(team):
    text = text_of(team.analyst.get(team.preview(xlsx({"Sheet": ""}))))
    assert "The file is empty" in text and "Choose the files again" in text and "Encoding" not in text


def test_a_first_import_tells_of_another_scheme_in_one_line(team):
    url = team.preview("stock,Reproductive strategy,Availability\nCod,1,3\n")
    text = text_of(team.analyst.get(url, {"scheme": "msc"}))
    assert "The scheme will be MSC, in place of NOAA. Susceptibility mean: Geometric." in text
    assert "from the file" not in text and "loses" not in text
