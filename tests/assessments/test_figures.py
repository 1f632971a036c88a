"""Charts on pages and as files."""

import html
import io
import re
from xml.etree import ElementTree

import msgspec
import pytest
from django.urls import reverse
from msgspec import UNSET
from msgspec.structs import replace
from PIL import Image

from assessments.bundle.figures import checked_svg
from assessments.kit.analysis import Figure
from assessments.kit.reporting.charts import chart, legend_key, row_chart
from assessments.kit.reporting.narrow import TooWide, narrowly
from assessments.kit.reporting.standalone import least_width, size_of, standalone_svg
from assessments.models import Assessment, Run
from assessments.models.content import Blob
from tests.assessments.test_bundle import send, tampered
from tests.assessments.test_publishing import approve
from tests.assessments.test_reassessments import LING_AT_RISK
from tests.support.pages import csv_rows, text_of

# The pixels that a chart has on a phone 390 wide.
PHONE = 330
UNCERTAIN = "Line,Ling,2,3,5,5\nTrawl,Skate,8,1,1,2\n"


def file_url(run, key, extension):
    return reverse("run-figure-file", args=[run.pk, key, extension])


def words_of(svg):
    return " ".join(each.text or "" for each in ElementTree.fromstring(svg).findall(".//{*}text"))


def marks_of(content):
    return sorted(re.findall(r"<title>([^<:]*):[^<]*Vp", content.decode()))


def svg_of(response):
    return re.search(r"<svg.*</svg>", response.content.decode(), re.S)[0]


def store(run, key, figure):
    run.parts.filter(key=f"figure:{key}").update(blob=Blob.of(msgspec.json.encode(figure)).keep())


def test_a_download_stands_alone(scored):
    Assessment.objects.update(illustrative=True)
    reassessment = scored.reassess()
    run = reassessment.runs.get()
    assert file_url(run, "psa", "png").encode() in scored.viewer.get(run.get_absolute_url()).content
    svg = scored.viewer.get(file_url(run, "psa", "svg"))
    assert words_of(svg.content).startswith("Illustrative · Draft 2 of 4 stocks are high risk: Skate (Trawl) and")
    assert f"Shelf. {run.title}, run {run.pk}" in words_of(svg.content) and b"subjects/" not in svg.content
    assert svg["Content-Disposition"] == f'attachment; filename="shelf-run-{run.pk}-psa-illustrative-draft.svg"'
    assert svg["Content-Security-Policy"].endswith("; sandbox") and svg["X-Content-Type-Options"] == "nosniff"
    picture = Image.open(io.BytesIO(scored.viewer.get(file_url(run, "psa", "png")).content)).convert("RGB")
    top = picture.crop((0, 0, picture.width, 160)).getcolors(100_000)
    assert picture.width > 1900 and (160, 20, 37) in [colour for _, colour in top], "the marks, in red"
    approve(scored, reassessment)
    assert words_of(scored.viewer.get(file_url(run, "psa", "svg")).content).startswith("Illustrative 2 of 4")
    assert scored.viewer.get(file_url(run, "nothing", "svg")).status_code == 404


def test_the_chart_its_title_and_its_files_follow_the_filters(scored):
    run, line = scored.run(), {"only-fishery": "Line", "q": "", "sort": "vp"}
    part = scored.viewer.get(reverse("run-figure", args=[run.pk, "psa"]), line)
    svg = scored.viewer.get(file_url(run, "psa", "svg"), line)
    assert marks_of(part.content) == marks_of(svg.content) == ["Ling (Line)", "Skate (Line)"]
    title = "1 of 2 stocks is high risk: Skate (Line) Fishery: Line (2 of 4 rows)"
    assert text_of(part).startswith(title) and title in words_of(svg.content)
    assert f'{file_url(run, "psa", "csv")}?only-fishery=Line"'.encode() in part.content
    assert b"subjects/3/" in part.content, "a mark keeps its stock"
    for key in ("psa", "risk-axis"):
        rows = csv_rows(scored.viewer.get(file_url(run, key, "csv"), line | {"q": "skate"}).content)
        assert [(row["fishery"], row["stock"]) for row in rows] == [("Line", "Skate")]
    assert "nothing to draw" in text_of(scored.viewer.get(reverse("run-figure", args=[run.pk, "psa"]), {"q": "zebra"}))
    assert scored.viewer.get(file_url(run, "psa", "svg"), {"q": "zebra"}).status_code == 404


def test_every_figure_names_its_numbers_fits_a_phone_and_follows_its_table(scored):
    scored.import_files(f"fishery,stock,r chance 1,r chance 2,r chance 3,r quality\n{UNCERTAIN}")
    runs = [scored.run()]
    for kind, scenario in scored.add_scenarios().items():
        if kind == "predator":
            scenario.years, scenario.replicates = 300, 2
            scenario.save()
    runs += [run for run in scored.reassess().runs.succeeded() if run.method_key != "psa"]
    assert len(runs) >= 6 and set(runs[0].outline().figure_keys) > set(runs[0].analysis.follows)
    for run in runs:
        for key in run.outline().figure_keys:
            figure, part = run.figure(key), reverse("run-figure", args=[run.pk, key])
            assert figure.data or figure.table in run.outline().table_keys, key
            assert checked_svg(figure.svg) and csv_rows(scored.viewer.get(file_url(run, key, "csv")).content), key
            assert least_width(svg_of(scored.viewer.get(part, {"narrow": 1}))) <= PHONE, key
            if table := run.analysis.follows.get(key):
                rows = range(len(run.table(table).rows))
                drawn = (run.analysis.figure_of_rows(key, run.inputs(), run.result(), [row]) for row in rows[::-1])
                one = next(filter(None, drawn))
                assert len(rows) == 1 or one.svg != figure.svg, key


def test_any_chart_is_reflowed_for_a_phone_or_says_that_it_cannot_be():
    with narrowly(), row_chart("rows", [f"A fish with a very long name, number {n}" for n in range(12)]) as plot:
        plot.figure.set_figwidth(9)
        plot.axes.set_xlabel("A long explanation of what this axis measures, and in which units")
        keys = [legend_key(f"Management option {n}", marker="o") for n in range(6)]
        plot.figure.legend(handles=keys, loc="outside upper center", ncols=6)
        svg = plot.svg()
    assert size_of(svg)[0] == 288 and least_width(svg) <= PHONE
    assert all(each in words_of(svg) for each in ("in which units", "option 5", "number 11"))
    with pytest.raises(TooWide), narrowly(), chart("crowd") as plot:
        plot.axes.set_xticks(range(60), [f"Column {n}" for n in range(60)])
        plot.svg()


def test_a_figure_of_an_earlier_release_shows_and_downloads(scored, monkeypatch):
    run = scored.run()
    store(run, "risk-axis", replace(run.figure("risk-axis"), title="The risk axis", data=UNSET))
    assert "The risk axis" in words_of(scored.viewer.get(file_url(run, "risk-axis", "svg")).content)
    assert "productivity_z" in csv_rows(scored.viewer.get(file_url(run, "risk-axis", "csv")).content)[0]

    def cannot(*_):
        raise KeyError("a figure that today's code no longer has")

    monkeypatch.setattr(run.analysis, "figure", cannot)
    monkeypatch.setattr("assessments.results.figures.cache.get_or_set", lambda place, draw, seconds: draw())
    part = scored.viewer.get(reverse("run-figure", args=[run.pk, "risk-axis"]), {"narrow": 1})
    assert svg_of(part) == run.figure("risk-axis").svg and b"--least: 4" in part.content
    assert len(csv_rows(scored.viewer.get(file_url(run, "risk-axis", "csv")).content)) == 4


def test_a_bundles_figure_brings_no_script_or_outside_address(scored):
    scored.run()
    bundle = scored.viewer.get(scored.url("bundle-export")).content
    for old, new in ((b"<defs", b"<script>alert(1)</script><defs"), (b"<svg ", b'<svg onload=\\"alert(1)\\" ')):
        assert "should not" in text_of(send(scored, tampered(bundle, "psa.json", old, new)))
    assert "does not match" in text_of(send(scored, tampered(bundle, "risk-axis.json", b'"rows":[', b'"rows":[[1],')))
    for old, new in (
        (b'"title":"', b'"title":"</text><script>alert(1)</script>\\u0001'),
        (b"url(#", b"url(https://example.org/#"),
        (b'viewBox=\\"0 0 446.4 424.8', b'viewBox=\\"0 0 2 999999'),
    ):
        bundle = tampered(bundle, "psa.json", old, new)
    assert send(scored, bundle).status_code == 302
    run = Run.objects.latest("id")
    svg = scored.outsider.get(file_url(run, "psa", "svg")).content
    assert "<script>alert(1)" in words_of(svg) and b"<script" not in svg and b"example.org" not in svg
    assert Image.open(io.BytesIO(scored.outsider.get(file_url(run, "psa", "png")).content)).height < 12_000


def test_long_titles_are_wrapped_within_the_file():
    empty = '<svg viewBox="0 0 400 100" xmlns="http://www.w3.org/2000/svg" />'
    title = "W" * 60 + " 鱈" * 40
    root = ElementTree.fromstring(standalone_svg(Figure(key="a", title=title, caption="", svg=empty)))
    lines = [each.text for each in root.findall("{*}text")]
    assert "".join(lines).replace(" ", "") == title.replace(" ", "")
    # In DejaVu Sans Bold at 13 points, a W is 14.3 wide and this character 13.
    assert max(14.3 * line.count("W") + 13 * line.count("鱈") for line in lines) <= 400


def test_a_stocks_charts_and_a_comparisons(scored):
    first = approve(scored, scored.reassess()).runs.get()
    scored.import_files(LING_AT_RISK)
    run = scored.run()

    def get(key, extension):
        return scored.viewer.get(reverse("subject-figure-file", args=[first.pk, 3, key, extension])).content

    assert words_of(get("timeline", "svg")).startswith("Draft Ling (Line) went from medium to high over 2 runs")
    assert [row["run"] for row in csv_rows(get("timeline", "csv"))] == [str(first.pk), str(run.pk)]
    risk = first.result().stocks[3]
    place = (risk.productivity_z + risk.susceptibility_z) / 2**0.5
    assert sum(float(row["push"]) for row in csv_rows(get("drivers", "csv"))) == pytest.approx(place)
    assert words_of(get("drivers", "svg")).startswith("Ling (Line) is medium risk")
    moves = reverse("compare-figure-file", args=[run.pk, first.pk, "csv"])
    assert moves.encode() in scored.viewer.get(reverse("compare", args=[run.pk])).content
    assert [row["name"] for row in csv_rows(scored.viewer.get(moves).content)] == ["Ling (Line)"]


def test_a_figure_with_no_address_downloads_through_its_page(team):
    page = team.viewer.get(team.url("webs:picture", team.add_web().pk))
    link = html.unescape(re.search(r'href="([^"]*\.svg)"', page.content.decode())[1])
    svg = team.viewer.get(link)
    assert words_of(svg.content).startswith("Draft ") and "Krill" in words_of(svg.content)
    assert "sandbox" in svg["Content-Security-Policy"] and team.outsider.get(link).status_code == 404
    assert team.viewer.get(link.replace(".svg", ".exe")).content == page.content
