"""Every kind of table, in every form that people save: the clean result, or a message that names the cause."""

import datetime
import time
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.kit.problems import InputError, Remarks
from assessments.kit.tabular.grid import column_letter
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from tests.support.samples import FORMS, SAMPLES, WEB, repacked, text, workbook

each_kind = pytest.mark.parametrize("sample", SAMPLES.values(), ids=list(SAMPLES))
_NUMERIC = {name: sample for name, sample in SAMPLES.items() if sample.number}
each_kind_with_numbers = pytest.mark.parametrize("sample", _NUMERIC.values(), ids=list(_NUMERIC))


@pytest.fixture
def read(command, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file(WEB, "web.csv")
    return lambda sample, content, *flags: command(*sample.arguments, file(content, "input").name, *flags)


def with_cell(sample, value):
    rows, (row, column) = sample.rows, sample.number
    rows[row][column] = value
    return rows


@each_kind
def test_every_form_gives_the_clean_result(read, sample):
    clean = read(sample, sample.text)
    assert len(clean.rows) > 1
    outcomes = {name: read(sample, form(sample.rows)) for name, form in FORMS.items()}
    assert {name: each.err + each.out for name, each in outcomes.items() if each.out != clean.out} == {}


@each_kind
def test_a_sheet_can_be_chosen_and_the_others_are_named(read, sample):
    content = workbook(sample.rows, lambda book: book.create_sheet("Notes", 0).append(["Read me first"]))
    assert "Data" in read(sample, content).err
    flag = "--exposures-sheet" if sample.importer == "exposures" else "--sheet"
    assert read(sample, content, flag, "data").rows == read(sample, sample.text).rows


@each_kind_with_numbers
def test_words_for_unknown_are_blanks(read, sample):
    blank = read(sample, text(with_cell(sample, "")))
    assert blank.out != read(sample, sample.text).out or sample.importer == "web"
    for word in ("NA", "N/A", "UNK", "-"):
        outcome = read(sample, text(with_cell(sample, word)))
        assert (outcome.code, outcome.out) == (blank.code, blank.out), word


@each_kind_with_numbers
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#VALUE!", "spreadsheet error"),
        ("2-3", "range"),
        ("30+", "bound"),
        ("02-Mar", "date"),
        ("=A1", "no saved value"),
    ],
)
def test_a_cell_that_is_not_one_number_is_located_and_explained(read, sample, cell, cause):
    row, column = sample.number
    for form in (text, workbook):
        outcome = read(sample, form(with_cell(sample, cell)))
        assert (outcome.code, outcome.out) == (2, "")
        assert f"input, row {row + 1}, column {column_letter(column)}" in outcome.err and cause in outcome.err


def test_a_score_that_excel_holds_as_a_date(read):
    sample = SAMPLES["wide scores"]
    content = workbook(sample.rows, lambda book: book.active.cell(2, 3, datetime.datetime(2026, 5, 1)))
    assert "row 2, column C (Maximum age): “2026-05-01” looks like a date" in read(sample, content).err


def test_a_cell_merged_down_its_column_holds_for_each_row(read):
    sample = SAMPLES["wide scores"]
    assert (
        read(sample, workbook(sample.rows, lambda book: book.active.merge_cells("A2:A3"))).out
        == read(sample, sample.text).out
    )


@pytest.mark.parametrize(
    ("kind", "column"), [("wide scores", "stock"), ("link list", "species"), ("diet matrix", "species")]
)
def test_a_species_coded_na_keeps_its_name(read, kind, column):
    assert "NA" in [row[column] for row in read(SAMPLES[kind], SAMPLES[kind].text).rows]


@pytest.mark.parametrize("kind", ["wide scores", "long scores", "exposures", "prey series"])
def test_a_repeat_is_named_with_both_its_rows(read, kind):
    rows = SAMPLES[kind].rows
    outcome = read(SAMPLES[kind], text([*rows, [cell.upper() for cell in rows[1]]]))
    assert outcome.code == 2 and f"row {len(rows) + 1}," in outcome.err and "row 2" in outcome.err


def test_a_small_workbook_that_unpacks_huge_is_refused_before_it_is_unpacked(monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_WORKBOOK_MB", "20")
    bomb = repacked(workbook([["stock"]]), lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b" " * 30_000_000))
    assert len(bomb) < 100_000
    tracemalloc.start()
    with pytest.raises(InputError, match="limit of 20 MB for an unpacked workbook"):
        read_grid(Source("bomb.xlsx", bomb), Remarks())
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5_000_000


@pytest.mark.parametrize(
    ("kind", "setting", "value"),
    [
        ("wide scores", "UPLOAD_MB", 0), ("wide scores", "TABLE_CELLS", 9), ("wide scores", "STOCKS", 2),
        ("long scores", "STOCKS", 1), ("link list", "WEB_SPECIES", 3), ("link list", "WEB_LINKS", 3),
        ("diet matrix", "WEB_SPECIES", 3), ("exposures", "STRESSORS", 1), ("communities", "COMMUNITIES", 0),
    ],
)  # fmt: skip
def test_past_a_limit_the_refusal_names_its_setting(read, monkeypatch, kind, setting, value):
    monkeypatch.setenv(f"ECOTRIAGE_MAX_{setting}", str(value))
    outcome = read(SAMPLES[kind], SAMPLES[kind].text)
    assert outcome.code == 2 and f"ECOTRIAGE_MAX_{setting}" in outcome.err


def test_a_form_has_the_same_bytes_whenever_it_is_saved():
    """Damage is drawn by position, so a length that follows the clock would fail at random."""
    rows = SAMPLES["communities"].rows
    earlier = {name: form(rows) for name, form in FORMS.items()}
    time.sleep(2.1)  # A zip file counts time in steps of two seconds.
    assert [name for name, form in FORMS.items() if form(rows) != earlier[name]] == []


@st.composite
def damaged(draw, sample):
    """A sample in any form, with bytes cut, repeated or put in; in a workbook, also inside its XML."""
    noise = st.sampled_from(
        [b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"-", b"e999", b"<", b"'=", b"\t"]
    ) | st.binary(max_size=4)

    def spoil(content):
        for _ in range(draw(st.integers(1, 3))):
            start = draw(st.integers(0, len(content)))
            piece = content[start : start + draw(st.sampled_from([0, 1, 2, 9, 40, 10**6]))]
            content = content[:start] + draw(noise | st.sampled_from([b"", piece * 2])) + content[start + len(piece) :]
        return content

    content = FORMS[draw(st.sampled_from(list(FORMS)))](sample.rows)
    if isinstance(content, bytes) and content.startswith(b"PK") and draw(st.booleans()):
        return repacked(content, lambda xml: spoil(xml) if b"<sheetData>" in xml else xml)
    return spoil(content.encode() if isinstance(content, str) else content)


@each_kind
@settings(max_examples=60)
@given(data=st.data())
def test_a_damaged_file_gives_a_result_or_a_message_and_never_a_traceback(read, sample, data):
    outcome = read(sample, data.draw(damaged(sample)))
    assert (outcome.code == 0 and outcome.out) or (outcome.code == 2 and not outcome.out and "error: " in outcome.err)
