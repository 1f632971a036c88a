"""In Chromium: picking a species by mouse and by keyboard, and going from a ranked stressor to a compared option."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium, open_page, sign_in
from tests.support.launched import Launched
from tests.support.pages import pdf_text

pytestmark = pytest.mark.processes

SHELF = (
    "from foodwebs import demo; shelf = Assessment.objects.create(name='Shelf'); "
    "shelf.memberships.create(user=User.objects.get(), role='owner'); list(demo.load(shelf))"
)


def pick_capelin_and_then_its_predator(page):
    whole, picked = page.get_by_role("heading", name="Who eats whom"), page.locator("#picked")
    page.locator("svg :is(a, g):has(> title)", has_text="Capelin").click(force=True)
    expect(picked.get_by_role("heading", name="Capelin, at trophic level")).to_be_visible()
    expect(whole).to_be_hidden()
    expect(picked.locator("svg")).not_to_contain_text("Brittle stars")
    picked.get_by_role("button", name="Atlantic cod").press("Enter")
    expect(picked.get_by_role("heading", name="Atlantic cod, at trophic level")).to_be_visible()
    page.keyboard.press("Escape")
    expect(whole).to_be_visible()
    page.keyboard.type("Kri")
    expect(page.locator("#pick-status")).to_contain_text("Krill, at trophic level")


def test_picking_species_and_trying_an_option(tmp_path, empty_database):
    complaints = []
    with chromium() as browser, Launched(tmp_path, database=empty_database) as server:
        server.administrator()
        assert server.run("manage", "shell", "-c", SHELF).returncode == 0
        page = open_page(browser, server, complaints)
        sign_in(page)
        page.goto("/assessments/1/webs/1/")
        pick_capelin_and_then_its_predator(page)
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_role("link", name="The web", exact=True).click(timeout=90_000)
        page.wait_for_load_state()
        pick_capelin_and_then_its_predator(page)

        page.get_by_role("link", name="What would help?").click()
        page.get_by_role("button", name="Make an option without Seining").click()
        page.get_by_role("link", name="Longlining").click()
        page.get_by_label("Only the species").check()
        page.get_by_label("Spiny dogfish").check()
        expect(page.get_by_text("1 of 4 ticked")).to_be_visible()
        page.get_by_label("Reason").fill("Released at the rail")
        page.get_by_role("button", name="Save change").click()
        page.get_by_role("button", name="Compare options").click()
        pdf = page.get_by_role("link", name="Download PDF").get_attribute("href", timeout=90_000)
        report = pdf_text(page.request.get(pdf).body())
    assert "“Without Seining” cuts the summed loss" in report and "Released at the rail" in report
    assert complaints == []
