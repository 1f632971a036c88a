import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium, open_page, sign_in
from tests.support.launched import Launched

pytestmark = pytest.mark.processes

SCORES = "fishery,stock,r,Schooling\n" + "".join(
    f"{'AB'[n % 2]},Fish {n},{1 + n % 3},{1 + n // 4}\n" for n in range(12)
)
SMALLEST_TEXT = """svg => Math.min(...[...svg.querySelectorAll("text")].map(
    text => parseFloat(getComputedStyle(text).fontSize) * svg.clientWidth / svg.viewBox.baseVal.width))"""


def settle(page):
    """The other chart is redrawn too. If the next step cut that off, the console would say so."""
    expect(page.locator(".htmx-request")).to_have_count(0)


def test_a_chart_follows_the_filters_and_a_phone(tmp_path, empty_database):
    complaints = []
    with chromium() as browser, Launched(tmp_path, database=empty_database) as server:
        visitor = server.administrator()
        visitor.fill("/assessments/new/", name="Shelf")
        visitor.confirm_import("/assessments/1/", SCORES)
        run = visitor.submit("/assessments/1/runs/start/psa/")
        visitor.result_of(run)
        page = open_page(browser, server, complaints)
        sign_in(page)
        page.goto(run)
        figure = page.locator("figure").first
        expect(figure.locator("svg a")).to_have_count(12)
        page.get_by_label("Fishery", exact=True).select_option("A")
        expect(figure.locator("svg a")).to_have_count(6)
        expect(figure.get_by_role("heading")).to_contain_text("of 6 stocks")
        with page.expect_download() as download:
            figure.get_by_role("link", name="SVG of").click()
        assert "Fishery: A (6 of 12 rows)" in download.value.path().read_text()

        settle(page)
        page.set_viewport_size({"width": 390, "height": 800})
        expect(figure.locator("svg[viewBox^='0 0 288 '] a")).to_have_count(6)
        assert figure.locator("svg").evaluate(SMALLEST_TEXT) > 9
        assert figure.locator(".chart").evaluate("box => box.scrollWidth <= box.clientWidth")
        settle(page)
        page.get_by_role("searchbox").fill("zebra")
        expect(figure).to_contain_text("nothing to draw")
        settle(page)
        page.get_by_role("searchbox").fill("")
        expect(figure.locator("svg a")).to_have_count(6)
        settle(page)
        page.get_by_label("Fishery", exact=True).select_option("")
        expect(figure.locator("svg a")).to_have_count(12)
    assert not complaints
