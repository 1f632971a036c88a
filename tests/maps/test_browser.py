"""The map, in Chromium."""

import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.maps.studies import zipped
from tests.maps.test_pages import FILES
from tests.support.browser import chromium, open_page, sign_in
from tests.support.launched import Launched, Visitor

pytestmark = pytest.mark.processes
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click_at(page, across, down=0.5):
    size = page.locator(".leaflet-image-layer").bounding_box()
    page.mouse.click(size["x"] + across * size["width"], size["y"] + down * size["height"])


def test_from_a_zip_to_a_cell_and_a_drawn_zone(tmp_path, empty_database):
    complaints = []
    with chromium() as browser, Launched(tmp_path, database=empty_database) as server:
        server.administrator().fill("/assessments/new/", name="Bay")
        page = open_page(browser, server, complaints)
        sign_in(page)
        page.goto("/assessments/1/import/map/")
        page.locator("[name=first]").set_input_files(
            {"name": "Bay.zip", "mimeType": "application/zip", "buffer": zipped(FILES)}
        )
        press(page, "Preview")
        press(page, "Import")
        page.get_by_role("link", name="Sensitivities").click()
        cell = page.get_by_role("textbox", name="Seal Warming")
        cell.fill("many")
        cell.press("Tab")
        expect(page.locator("#sensitivity-status")).to_contain_text("Not saved: Seal, Warming. “many” is not a number")
        cell.fill("0,0")
        press(page, "Run")

        expect(page.get_by_alt_text("Map: Net score")).to_be_visible()
        expect(page.locator(".zone-name").first).to_have_text("<b>Bank</b>")
        expect(page.locator(".leaflet-control-scale")).to_contain_text("m")
        click_at(page, 1 / 6)
        expect(page.locator("#cell")).to_contain_text("The net score is 5.59")
        page.get_by_label("Show").select_option(label="Cod")
        expect(page.locator("#cell")).to_contain_text("The net score of Cod is 1.53")
        expect(page.get_by_alt_text("Map: Cod")).to_be_visible()
        page.locator("#map").press("Enter")
        expect(page.locator("#cell")).to_contain_text("The net score of Cod is 0.159")
        page.get_by_text("This map as tables").click()
        press(page, "Draw a zone")
        assert Axe().run(page, options=WCAG).response["violations"] == []

        page.locator("#map").scroll_into_view_if_needed()
        for corner in ((0.4, 0.3), (0.95, 0.3), (0.95, 0.7), (0.4, 0.7)):
            click_at(page, *corner)
        page.get_by_label("Name of the zone").fill("East")
        press(page, "Save and compare")
        expect(page.get_by_role("row", name="East").first).to_contain_text("0.58")

        page.goto("/runs/1/")
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function("() => document.querySelector('.leaflet-image-layer')?.width <= 390")

        # Last, since it needs a real data folder and this one is at hand.
        files = ["/runs/2/map/cells.csv?show=species-1", "/assessments/1/maps/1/layers/1/picture.png"]
        before = [page.request.get(each).body() for each in files]
        assert before[0].count(b"\n") == 4 and before[1].startswith(b"\x89PNG")
        assert server.run("backup", "copy.sqlite3").returncode == 0
        server.close()
        shutil.rmtree(tmp_path / "data")
        assert server.run("restore", "copy.sqlite3").returncode == 0
        server.start()
        visitor = Visitor(server.address).sign_in()
        assert list(map(visitor.fetch, files)) == before
    assert [each for each in complaints if "400" not in each] == []
