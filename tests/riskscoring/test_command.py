import subprocess
import sys

import pytest

from riskscoring.domain.scheme import built_in
from riskscoring.formats.scheme_file import write_scheme
from tests.support.pages import pdf_text
from tests.support.team import SCORES

MSC = "stock,Age at maturity,Maximum age,Maximum size,Availability,Encounterability,Selectivity,Post-capture mortality"


def test_columns_are_the_documented_ones_and_rows_keep_their_order(command, file):
    outcome = command("psa", file(SCORES))
    assert outcome.out.splitlines()[0] == (
        "fishery,stock,productivity,productivity_risk,susceptibility,vulnerability,standard,standard_category,"
        "msc_score,vp,rpsa_category,productivity_quality,susceptibility_quality,data_quality"
    )
    assert [(row["stock"], row["rpsa_category"]) for row in outcome.rows] == [
        ("Skate", "high"), ("Herring", "low"), ("Skate", "high"), ("Ling", "medium"),
    ]  # fmt: skip
    assert [outcome.rows[0][key] for key in ("productivity", "productivity_risk", "msc_score")] == ["1", "3", ""]


def test_a_stock_with_an_empty_axis_is_unscored(command, file):
    [row] = command("psa", file("stock,Maximum age,Schooling\nCod,2,NA\n"), "--missing", "highest").rows
    assert (row["vp"], row["rpsa_category"], row["standard_category"]) == ("", "unscored", "unscored")


def test_every_problem_is_reported_with_its_place(command, file):
    path = file("stock,Maximum age,Schooling\nCod,4,2-3\n COD ,#VALUE!,2\n,1,1\n")
    outcome = command("psa", path)
    assert (outcome.code, outcome.out) == (2, "")
    for place in ("row 2, column B (Maximum age)", "row 2, column C", "row 3, column A", "row 3, column B", "row 4"):
        assert f"error: {path}, {place}" in outcome.err
    assert "also in row 2" in outcome.err


def test_a_table_for_another_scheme_is_refused_with_a_suggestion(command, file):
    outcome = command("psa", file("stock,Maximum age,Availability\nCod,1,1\n"))
    assert outcome.code == 2 and "--scheme msc" in outcome.err


def test_ignored_columns_are_named(command, file):
    assert "“colour”" in command("psa", file("stock,colour,Maximum age,Schooling\nCod,red,1,1\n")).err


def test_own_columns_in_either_direction(command, file):
    path = file("taxon,gear,growth,overlap\nCod,Net,1,3\n")
    flags = ["--stock=taxon", "--fishery=gear", "--productivity=growth", "--susceptibility=overlap"]
    assert command("psa", path, *flags).rows[0]["productivity_risk"] == "3"
    [row] = command("psa", path, *flags, "--productivity-3-means=risky").rows
    assert (row["fishery"], row["productivity_risk"]) == ("Net", "1")


def test_measured_values_score_by_the_key_and_a_given_score_wins(command, file):
    rows = ["A,Maximum age,,42", "B,Maximum age,,30", "C,Maximum age,3,42", *(f"{n},Areal overlap,,0.6" for n in "ABC")]
    outcome = command("psa", file("\n".join(["stock,attribute,score,value", *rows])))
    assert [row["productivity"] for row in outcome.rows] == ["1", "2", "3"]
    assert "row 4" in outcome.err and "The score is used" in outcome.err
    assert "if they are fractions" in outcome.err


def test_msc_fills_missing_scores_but_not_those_that_do_not_apply(command, file):
    path = file(f"{MSC},invertebrate\nFish,1,1,1,1,1,1,,no\nCrab,1,1,1,1,1,1,1,yes\n")
    fish, crab = (row["attributes"] for row in command("psa", path, "--scheme=msc", "--table=filled").rows)
    assert "Post-capture mortality" in fish and "Size at maturity" in fish and "Density" not in fish
    assert "Density dependence" in crab and "Size at maturity" not in crab
    assert command("psa", path, "--scheme=msc").rows[0]["susceptibility"] == "1.05"


def test_a_scheme_file_gives_the_same_answer_as_its_scheme(command, file):
    scores, scheme = file(f"{MSC}\nFish,1,2,3,1,2,3,2\n"), file(write_scheme(built_in("msc")), "msc.toml")
    assert command("psa", scores, "--scheme", scheme).rows == command("psa", scores, "--scheme", "msc").rows


@pytest.mark.parametrize(
    "flags",
    [
        ["--correlation=-1"], ["--correlation=nan"], ["--thresholds=0.7,0.3"], ["--cutoffs=1/0,2"], ["--bands=4"],
        ["--standard=msc"], ["--scheme=none"], ["--fishery-weight=Pots=2"], ["--pdf=/no/such/folder.pdf"],
    ],
)  # fmt: skip
def test_bad_settings_exit_2_and_print_no_table(command, file, flags):
    outcome = command("psa", file(SCORES), *flags)
    assert (outcome.code, outcome.out) == (2, "") and "error" in outcome.err


@pytest.mark.parametrize(
    "flag", ["--correlation=0.5", "--cutoffs=1/4,3/4", "--effective-attributes", "--missing=highest"]
)
def test_each_setting_moves_vp(command, file, flag):
    path = file(SCORES)
    assert command("psa", path, flag).rows[2]["vp"] != command("psa", path).rows[2]["vp"]


def test_names_stay_text_in_csv_and_pdf(command, file, tmp_path):
    names = ["=1+1", "#panic() *bold* $x$", "<b>Žluťoučký</b>"]
    path = file("stock,Maximum age,Schooling\n" + "".join(f"{name},1,3\n" for name in names))
    rows = command("psa", path, "--pdf", tmp_path / "report.pdf").rows
    assert [row["stock"] for row in rows] == ["'=1+1", *names[1:]]
    text = pdf_text((tmp_path / "report.pdf").read_bytes())
    for wanted in (*names, "3 of 3 stocks are high risk", "screening tool", "Grewelle", "SHA-256"):
        assert wanted in text
    assert "no installed font" not in text


def test_a_character_with_no_font_gives_a_plain_pdf_that_says_so(command, file, tmp_path):
    assert command("psa", file("stock,Maximum age,Schooling\nCod \U00018b00,1,3\n"), "--pdf", tmp_path / "r.pdf").rows
    assert "no installed font" in pdf_text((tmp_path / "r.pdf").read_bytes())


def test_the_plain_path_imports_nothing_heavy(file):
    heavy = "django celery pandas scipy matplotlib docx PIL rasterio shapefile pypdf zstandard typst markdown_it"
    code = (
        "import sys; from ecotriage.cli import main; assert main(sys.argv[1:]) == 0; "
        f"loaded = set({heavy.split()}) & set(sys.modules); assert not loaded, loaded"
    )
    outcome = subprocess.run([sys.executable, "-c", code, "psa", file(SCORES)], capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr
