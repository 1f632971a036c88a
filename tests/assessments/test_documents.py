"""The one outline that the PDF and the Word file are drawn from, with no database."""

import argparse
import io
import random
import re
from pkgutil import resolve_name

import pytest
from docx.oxml.ns import qn
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from PIL import Image
from PIL.PngImagePlugin import PngInfo
from pypdf import PdfReader

from assessments.kit.analysis import Column, Figure, Outline, Report, Section, Table
from assessments.kit.problems import InputError
from assessments.kit.reporting import house_style
from assessments.kit.reporting.document import Cover, Grid, Heading, Listing
from assessments.kit.reporting.formats import written
from assessments.kit.reporting.grids import grids
from assessments.kit.reporting.house_style import HouseStyle, checked_logo, contrast, readable_on
from assessments.kit.reporting.pdf import report_pdf
from assessments.kit.reporting.whole import Chapter, Whole, whole_document
from assessments.kit.reporting.words import Edition, Words, prose
from ecotriage.cli import COMMANDS
from tests.support.pages import pdf_text
from tests.support.reports import is_archival, pdf_headings, pdf_pages, picture, word_file, word_parts, word_text
from tests.support.team import EXPOSURES, SCORES, WEB

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 200"><rect width="200" height="90"/></svg>'
COVER = Cover("Shelf", "", "3 May 2031", [("Run", "7")], ["Draft. Not approved."])
MARKUP = (
    '<script>alert(1)</script> ![x](https://example.org/x.png) [y](javascript:z) #panic() #read("data.json") $x$ '
    '</w:t></w:r><w:fldSimple w:instr="INCLUDETEXT x"/> { DDEAUTO x } &amp;'
)


def report(headline="Three are at risk.", rows=3):
    columns = [Column("name", "Name", "name"), Column("value", "Value", "number")]
    table = Table(key="results", title="All", columns=columns, rows=[[f"Fish {n}", n / 4] for n in range(rows)])
    sections = [Section(key="main", title="Results", figures=["plot", "later"], tables=["results"])]
    words = {"settings": [("Mean", "Geometric")], "method": ["By counting."], "limits": ["Few."], "citations": ["Lie."]}
    outline = Outline(title="Counting", headline=headline, sections=sections, **words)
    figures = {key: Figure(key=key, title="It rises", caption="Bars.", svg=SVG) for key in outline.figure_keys}
    return Report(outline, {"results": table}, figures)


def whole(words=None, style=house_style.PLAIN, rows=3, options=()):
    chapters = [Chapter(title="Bay", report=report(rows=rows), identity=[]), *options]
    return whole_document(Whole(summary=report(), cover=COVER, chapters=chapters), Edition(words or Words(), style))


def test_both_formats_have_the_same_headings_and_word_has_real_structure():
    words = Words(title="Skates", purpose="Why.\n\n# A *reason*\n\n3. one\n   - inner\n4. two", recommendations="- Act")
    document = whole(words, HouseStyle(name="Sea Agency", logo=checked_logo(picture()), paper="letter"))
    pdf, word = written(document, "pdf"), written(document, "docx")
    file = word_file(word)
    headings = [each.text for each in file.paragraphs if re.fullmatch(r"Heading \d", each.style.name)]
    assert headings == [re.sub(r"^[\d.]+ ?", "", each) for each in pdf_headings(pdf)] and "A reason" in headings
    assert is_archival(pdf) and PdfReader(io.BytesIO(pdf)).pages[0].mediabox.width == 612
    assert file.sections[0].page_width.pt == 612

    pages = pdf_pages(pdf)
    for title in ("Purpose", "References", "Suggested citation"):
        number = int(re.search(rf"{title}[ .]*(\d+)", pages[2])[1])
        assert title in pages[number - 1] and number > 3
    assert "Sea Agency (2031). Skates. Counting. Draft." in pdf_text(pdf) and "3. one • inner 4. two" in pdf_text(pdf)

    captions = [each.text for each in file.paragraphs if each.style.name == "Caption"]
    assert captions == ["Figure 1. It rises", "Table 1. All", "Figure 2. It rises", "Table 2. All"]
    assert all(caption in pdf_text(pdf) for caption in captions)
    body = file.element.body
    assert body.xpath(".//wp:docPr/@descr") == ["Logo of Sea Agency", "It rises. Bars.", "It rises. Bars."]
    data_tables = [table for table in file.tables if table.style.name == "Report Table"]
    assert len(data_tables) == 2 and all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in data_tables)
    assert sum(each.text.strip().startswith("TOC") for each in body.iter(qn("w:instrText"))) == 1
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) == set(body.xpath(".//w:bookmarkStart/@w:name"))
    assert set(body.xpath(".//w:pStyle/@w:val | .//w:tblStyle/@w:val")) <= {each.style_id for each in file.styles}
    assert "the PDF is the approved copy" in word_text(word)


def test_words_bring_no_code_field_or_outside_resource():
    texts = dict.fromkeys(("number", "authors", "purpose", "recommendations"), MARKUP + "\x0b\x00")
    document = whole(Words(title="<b>#panic()", **texts), HouseStyle(name=MARKUP, logo=checked_logo(picture())))
    pdf, word = written(document, "pdf"), written(document, "docx")
    assert MARKUP in pdf_text(pdf) and MARKUP in word_text(word) and is_archival(pdf)
    links = [each.get_object() for page in PdfReader(io.BytesIO(pdf)).pages for each in page.get("/Annots", ())]
    assert links and not any("/URI" in each.get("/A", {}) for each in links)
    body = word_file(word).element.body
    assert {each.text.split()[0] for each in body.iter(qn("w:instrText"))} == {"TOC", "PAGEREF", "SEQ"}
    assert not body.xpath(".//w:fldSimple") and not any(
        b'TargetMode="Ext' in part for part in word_parts(word).values()
    )


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"*_#-\n\\[]@<> ;", "1.", "  ", "\n\n", "Moe", "7"]), max_size=40).map("".join))
def test_markdown_never_loses_a_word(text):
    def texts(blocks):
        for block in blocks:
            if isinstance(block, Listing):
                yield from (each for item in block.items for each in texts(item))
            else:
                yield block.text

    assert "".join(texts(prose(text))).count("Moe") == text.count("Moe")


def test_odd_markdown_still_makes_both_files():
    document = whole(Words(purpose="#\n\n-\n- - x\n- # y\n\n999999999. z\n\n" + "*a **b " * 300 + "c** d* " * 300))
    assert is_archival(written(document, "pdf")) and "b c" in word_text(written(document, "docx"))


def test_long_recommendations_are_cut_between_items_and_given_whole_later():
    items = [f"Measure {n} {'should be taken soon ' * 9}unless it is not." for n in range(30)]
    pages = pdf_pages(written(whole(Words(recommendations="\n".join(f"1. {each}" for each in items))), "pdf"))
    assert pages[2].startswith("Contents") and items[0] in pages[1] and items[-1] not in pages[1]
    assert "unless it is not. They continue in section 3." in pages[1] and "Measure 29" in " ".join(pages[3:])


def test_options_have_their_own_chapter_and_stay_off_the_managers_page():
    option = Chapter(title="Closures", report=report("A closure saves two."), identity=[], is_option=True)
    document = whole(options=[option])
    headings = [(each.number, each.text) for each in document.listed]
    assert ("3", "Management options") in headings and ("3.1", "Counting: Closures") in headings
    assert "saves two" not in repr(document.summary) and "saves two" in repr(document.body)
    assert "saves two" not in repr(whole(Words(omitted=("management options",)), options=[option]))


def test_methods_that_overlap_are_described_once():
    first = report()
    second = replace(first, outline=replace(first.outline, method=["Then by weighing.", *first.outline.method]))
    document = whole(options=[Chapter(title="Closures", report=second, identity=[], is_option=True)])
    text = word_text(written(document, "docx"))
    assert text.count("By counting.") == 1 and "Limits As in section 4.1." in text
    assert "Then by weighing. The rest of the method is as in section 4.1." in text


def test_a_long_table_leaves_the_main_body_but_loses_no_row():
    body = whole(rows=201).body
    appendix = next(at for at, each in enumerate(body) if isinstance(each, Heading) and each.in_appendix)
    sizes = [[len(each.rows) for each in part if isinstance(each, Grid)] for part in (body[:appendix], body[appendix:])]
    assert sizes == [[3, 40], [201]]


def test_a_wide_table_is_split_and_its_names_keep_their_room():
    name = "Greenland halibut, large"
    columns = [Column("name", "Species", "name"), *(Column(f"s{n}", f"Acidification{n}", "number") for n in range(20))]
    parts = grids(Table(key="t", title="T", columns=columns, rows=[[name, *range(20)]]), 10, 480)
    assert [each.label for part in parts for each in part.columns[1:]] == [each.label for each in columns[1:]]
    assert all(part.rows[0][0] == name and part.columns[0].width > 80 for part in parts) and len(parts) > 1
    assert all(sum(each.width for each in part.columns) == pytest.approx(480, abs=0.1) for part in parts)


def test_the_released_writer_still_takes_chapters():
    text = pdf_text(report_pdf(report(), COVER, [(report("In the bay, two."), Cover("Bay", "", "", [("Seed", "9")]))]))
    assert "Counting: Bay In the bay, two." in text and "Seed 9" in text


def test_any_colour_gives_readable_headings_and_cover():
    rng = random.Random(1)
    for colour in ["#ffffff", "#ffff00", "#777777", "#000000", *(f"#{rng.randrange(2**24):06x}" for _ in range(300))]:
        assert contrast(HouseStyle(colour=colour).heading_colour, "#ffffff") >= 4.5
        assert contrast(readable_on(colour), colour) >= 4.5
    assert HouseStyle(colour="#1b3f7a").heading_colour == "#1b3f7a"


def test_a_logo_is_only_its_pixels():
    notes, turned = PngInfo(), Image.Exif()
    notes.add_text("Comment", "SECRET")
    turned[0x0112] = 6
    assert b"SECRET" not in checked_logo(picture(pnginfo=notes) + b"SECRET")
    for content, size in [
        (picture("JPEG", exif=turned), (30, 60)),
        (picture("JPEG", "CMYK", (200, 0, 0, 0)), (60, 30)),
        (picture("PNG", "I;16", 20_000), (60, 30)),
        (picture("GIF"), (60, 30)),
        (picture("WEBP", size=(3000, 600)), (1000, 200)),
    ]:
        logo = Image.open(io.BytesIO(checked_logo(content)))
        assert (logo.format, logo.size, logo.info) == ("PNG", size, {})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (SVG.encode(), "Save an SVG"),
        (b"", "cannot be read"),
        (picture("JPEG", size=(600, 600))[:900], "cannot be read"),
        (picture("TIFF"), "cannot be read"),
        (picture(colour="white"), "would not show"),
        (picture(mode="1", colour=0, size=(6000, 5000)), "over 25 million pixels"),
    ],
    ids=["svg", "empty", "cut short", "tiff", "white", "huge"],
)
def test_a_bad_logo_is_refused_with_the_reason(content, said):
    with pytest.raises(InputError, match=said):
        checked_logo(content)


def test_every_command_that_writes_a_pdf_writes_for_word():
    flags = {}
    for name, (adder, *_) in COMMANDS.items():
        parser = argparse.ArgumentParser()
        resolve_name(adder)(parser)
        flags[name] = set(parser._option_string_actions)
    assert {name for name in flags if "--pdf" in flags[name]} == {name for name in flags if "--docx" in flags[name]}
    assert "--docx" in flags["psa"]


def test_the_command_line_writes_for_word_and_keeps_file_names_whole(command, file, tmp_path):
    name, word, pdf = "northern_shelf_productivity_susceptibility_scores_2031_final.csv", tmp_path / "r.docx", "r.pdf"
    scores = file(SCORES, name)
    assert command("psa", scores, "--docx", word, "--pdf", tmp_path / pdf).rows
    assert "2 of 4 stocks are high risk" in word_text(word.read_bytes()) and name in word_text(word.read_bytes())
    title = re.search(r"north.*?csv", pdf_pages((tmp_path / pdf).read_bytes())[0])[0]
    assert re.sub(r"(?<=[_.]) ", "", title) == name

    assert "would overwrite this input file" in command("psa", scores, "--docx", scores).err
    assert "would overwrite the PDF" in command("psa", scores, "--docx", word, "--pdf", word).err
    outcome = command("psa", scores, "--docx", tmp_path / "none" / "r.docx")
    assert (outcome.code, outcome.out) == (2, "") and "Word file cannot be written" in outcome.err
    assert command("foodweb", file(WEB, "web.csv"), "--exposures", file(EXPOSURES, "e.csv"), "--docx", word).rows
    assert "effect on each species" in word_text(word.read_bytes())
