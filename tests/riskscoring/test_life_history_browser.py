"""From a list of names to a ranking in Chromium, with FishBase's stand-in fetched by a real worker."""

import pytest
from playwright.sync_api import expect

from riskscoring.traits.fishbase import FishBase
from tests.support.browser import chromium, open_page, sign_in
from tests.support.fishbase import host, random_tables
from tests.support.launched import Launched

pytestmark = pytest.mark.processes
TABLES = random_tables(400)
TAXA = FishBase(TABLES).taxa


@pytest.fixture(scope="module")
def site(tmp_path_factory, empty_database):
    with host(TABLES) as source, chromium() as browser:
        settings = {"ECOTRIAGE_FISHBASE_URL": source.address, "no_proxy": "127.0.0.1"}
        with Launched(tmp_path_factory.mktemp("site"), database=empty_database, **settings) as server:
            server.administrator()
            complaints = []
            page = open_page(browser, server, complaints)
            sign_in(page)
            page.goto("/fishbase/")
            page.locator("[name=download-release]").fill("24.07")
            page.locator("[name=download-licence]").check()
            page.get_by_role("button", name="Download").click()
            expect(page.get_by_role("heading", name="FishBase 24.07 is in use")).to_be_visible()
            yield page, server
            assert complaints == []


class Analyst:
    """Counts what they do: each click, and each box that is typed or pasted into."""

    def __init__(self, page):
        self.page, self.actions = page, 0
        page.goto("/")

    def click(self, role, name):
        self.actions += 1
        self.page.get_by_role(role, name=name).first.click()
        self.page.wait_for_load_state()

    def fill(self, label, text):
        self.actions += 1
        self.page.get_by_label(label).fill(text)

    def paste_list(self, assessment, names, fisheries):
        self.click("link", "New assessment")
        self.fill("Name", assessment)
        self.click("button", "Create assessment")
        self.click("link", "Paste a list")
        self.fill("Names", "\n".join(names))
        self.fill("Fisheries", "\n".join(fisheries))
        self.click("button", "Look them up")

    def paste_into_grid(self, attribute, rows):
        self.actions += 2
        cell = self.page.locator("#grid tbody tr").first.get_by_label(attribute)
        cell.click()
        cell.evaluate(
            """(cell, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
            }""",
            "\n".join(rows),
        )
        expect(self.page.locator("#grid input.pending")).to_have_count(0)


def test_150_names_in_two_fisheries_are_ranked_within_30_actions(site):
    page, server = site
    analyst, misspelt = Analyst(page), TAXA[149].name
    names = [each.name for each in TAXA[:139]] + [each.common_name for each in TAXA[139:149]] + [misspelt + "s"]
    analyst.paste_list("Shelf", names, ["Trawl", "Longline"])
    expect(page.get_by_role("heading", name="11 of 150 names need a look")).to_be_visible()
    analyst.click("button", "Tick the 10 common names")
    analyst.click("radio", misspelt)
    analyst.click("button", "Add the stocks")
    expect(page.get_by_role("heading", name="1,050 proposals for 150 populations")).to_be_visible()
    analyst.click("button", "Accept all")
    expect(page.get_by_role("status")).to_have_text("Stored 2,100 scores from proposals.")
    analyst.click("link", "the grid")
    analyst.paste_into_grid("Areal overlap", ["3\t3"] * 150 + ["1\t2"] * 50)
    analyst.click("link", "Next")
    analyst.paste_into_grid("Areal overlap", ["1\t2"] * 100)
    analyst.click("button", "Run")
    expect(page.get_by_role("heading", name="of 300 stocks", level=1)).to_be_visible(timeout=90_000)
    assert server.sql("SELECT COUNT(rank) FROM assessments_runfinding") == [(300,)]
    assert analyst.actions <= 30


def test_a_proposal_is_accepted_in_place_and_a_doubt_is_answered(site):
    page, server = site
    smallest = min(zip(TABLES["estimate"]["MaxLengthTL"][150:], TAXA[150:], strict=True))[1]
    analyst = Analyst(page)
    analyst.paste_list("Bank", [smallest.name], ["Trawl"])
    analyst.click("button", "Add the stocks")
    analyst.click("link", smallest.name)
    analyst.click("link", "Its scores")
    age = page.get_by_role("group", name="Maximum age")
    age.get_by_text("Proposed:").click()
    analyst.click("button", "Accept Maximum age")
    expect(page.locator(".proposal", has_text="Accepted")).to_be_focused()
    assert "FishBase 24.07" in age.get_by_label("Justification").input_value()
    page.get_by_role("group", name="Maximum size").locator('[type=radio][value="1"]').check(force=True)
    analyst.click("button", "Save stock")
    analyst.click("link", "1 doubt to answer")
    analyst.click("checkbox", "Tick all on this page")
    analyst.fill("Why the ticked scores stand", "A giant form")
    analyst.click("button", "Keep the ticked scores")
    expect(page.get_by_role("heading", name="No score is in doubt")).to_be_visible()
    assert server.sql("SELECT answer FROM riskscoring_doubtanswer") == [("A giant form",)]
