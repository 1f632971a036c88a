"""The product in Chromium, on a real worker."""

import re
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.riskscoring.test_published import assert_matches_noaa, noaa_pair
from tests.support.books import xlsx
from tests.support.browser import chromium, open_page, sign_in
from tests.support.launched import PASSWORD, Launched
from tests.support.needs import ROOT
from tests.support.pages import csv_rows, pdf_text
from tests.support.team import SCORES, WEB

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def site(tmp_path_factory, empty_database):
    with chromium() as browser, Launched(tmp_path_factory.mktemp("site"), database=empty_database) as server:
        server.administrator()
        yield browser, server


@pytest.fixture
def page(site):
    complaints = []
    page = open_page(*site, complaints)
    sign_in(page)
    page.get_by_role("link", name="New assessment").click()
    page.get_by_label("Name").fill("Shelf")
    press(page, "Create assessment")
    yield page
    page.context.close()
    assert [each for each in complaints if "ERR_INTERNET_DISCONNECTED" not in each] == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def import_files(page, first, *others):
    follow(page, "Import scores")
    page.locator("[name=first]").set_input_files(first)
    page.locator("[name=others]").set_input_files(others)
    press(page, "Preview")
    press(page, "Import")
    expect(page.get_by_role("status")).to_contain_text("Added")


def downloaded(page, name):
    if name == "Download CSV":
        expect(page.get_by_role("link", name="Download PDF")).to_be_visible()
        page.locator("main details.menu").first.evaluate("menu => menu.open = true")
    with page.expect_download() as download:
        follow(page, name)
    return download.value.path().read_bytes()


def open_grid(page, file, scores=SCORES):
    import_files(page, file(scores))
    follow(page, "Grid")
    page.wait_for_load_state()


def grid_cell(page, row, name):
    return page.locator("#grid tbody tr").nth(row).get_by_label(name)


def saved(page):
    expect(page.locator("#grid-status")).to_contain_text("All changes saved")
    expect(page.locator("#grid .pending")).to_have_count(0)


def test_from_signing_in_to_the_reports(page, file):
    follow(page, "Add a stock")
    page.get_by_label("Stock", exact=True).fill("Porbeagle")
    age = page.get_by_role("group", name="Maximum age")
    age.get_by_label("Measured value").fill("42")
    expect(age).to_contain_text("42 scores 1 (> 30 years)")
    expect(age.get_by_label("Reason for overriding")).to_be_hidden()
    age.get_by_label("10 to 30 years").check()
    expect(age.get_by_label("Reason for overriding")).to_be_visible()
    age.get_by_label("By the key").check()
    age.get_by_text("Key and basis").click()
    age.get_by_label("Justification").fill("Vertebral bands")
    page.get_by_role("group", name="Areal overlap").get_by_label("> 50%").check()
    press(page, "Save stock")
    import_files(page, file(SCORES))
    press(page, "Run")

    expect(page.get_by_role("heading", level=1)).to_contain_text("3 of 5 stocks are high risk")
    expect(page.get_by_role("row", name="Porbeagle")).to_contain_text("High")
    assert [row["rpsa_category"] for row in csv_rows(downloaded(page, "Download CSV"))] == [
        "high",
        "high",
        "low",
        "high",
        "medium",
    ]
    report = pdf_text(downloaded(page, "Download PDF"))
    assert "3 of 5 stocks are high risk" in report and "Vertebral bands" in report

    page.get_by_role("row", name="Porbeagle").get_by_role("link").click()
    page.wait_for_load_state()
    page.get_by_label("Try another score for Maximum age").select_option("3")
    expect(page.locator("#verdict")).to_contain_text(re.compile(r"Medium\s+Vp 0\.500\s+was high"))


def test_the_noaa_stocks_through_the_browser(page):
    import_files(page, *noaa_pair())
    press(page, "Run")
    assert_matches_noaa(csv_rows(downloaded(page, "Download CSV")))
    page.get_by_label("Search All stocks").fill("shark")
    page.get_by_label("rPSA", exact=True).select_option("medium")
    rows = page.locator("#rows-results tbody tr")
    expect(rows.filter(has_not_text="shark")).to_have_count(0)
    expect(rows.filter(has_not_text="Medium")).to_have_count(0)
    follow(page, "Stock")
    expect(page.locator("[aria-sort=ascending]")).to_have_text("Stock")
    names = rows.locator("th").all_inner_texts()
    assert 0 < len(names) < 50 and names == sorted(names, key=str.casefold)


def test_a_full_grid_takes_typing_at_speed_and_a_run_sees_the_last_cell(page, file):
    open_grid(page, file, "stock,r,Schooling\n" + "".join(f"Fish {n},,2\n" for n in range(200)))
    expect(page.locator("#grid input")).to_have_count(200 * 22)
    grid_cell(page, 0, "Population growth").click()
    page.keyboard.type("1\n2\n3\n" * 10 + "2.5")
    press(page, "Run")
    rows = csv_rows(downloaded(page, "Download CSV"))
    assert [row["productivity"] for row in rows] == ["1", "2", "3"] * 10 + ["2.5"] + [""] * 169


def test_the_grid_asks_before_replacing_a_colleagues_score(page, file):
    open_grid(page, file)
    colleague = page.context.new_page()
    colleague.goto(page.url)
    # Both rows are of one population, and each must be a conflict of its own.
    for each in (page, colleague):
        each.get_by_label("productivity once").uncheck()
    for row, answer, kept in ((0, "Keep theirs", "2"), (2, "Replace it with 3", "3")):
        for each, text in ((colleague, "2"), (page, "3")):
            grid_cell(each, row, "Maximum age").click()
            each.keyboard.type(text + "\n")
            if each is colleague:
                saved(colleague)
        expect(page.get_by_role("dialog")).to_contain_text("It now holds: score 2")
        page.keyboard.press("Enter")
        press(page, answer)
        expect(grid_cell(page, row, "Maximum age")).to_have_value(kept)
        saved(page)
    page.reload()
    assert [grid_cell(page, row, "Maximum age").input_value() for row in (0, 2)] == ["2", "3"]


def test_the_grid_flags_a_bad_cell_takes_a_paste_and_outlasts_a_lost_connection(page, file):
    open_grid(page, file)
    grid_cell(page, 0, "Maximum age").click()
    page.keyboard.type("7\n")
    expect(page.locator("#grid-status")).to_contain_text("1 not saved")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Escape")
    saved(page)

    page.context.set_offline(True)
    grid_cell(page, 0, "Maximum age").evaluate(
        """input => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", "2\\t3\\r\\n1,5\\t1\\r\\n");
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }"""
    )
    expect(page.locator("#grid-status")).to_contain_text("Not saved yet")
    page.context.set_offline(False)
    saved(page)
    page.reload()
    cells = [grid_cell(page, row, name).input_value() for row in (0, 1) for name in ("Maximum age", "Maximum size")]
    assert cells == ["2", "3", "1.5", "1"]


def test_the_tutorial_from_a_file_to_an_approved_report(site, page, file):
    import_files(page, file(re.search(r"```csv\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)[1]))
    press(page, "Run")
    expect(page.get_by_role("heading", level=1)).to_contain_text("2 of 4 stocks are high risk")
    page.get_by_role("row", name="Ling").get_by_role("link").click()
    follow(page, "Edit its scores")
    page.get_by_role("group", name="Age at maturity").get_by_label("Measured value").fill("6")
    press(page, "Save stock")
    press(page, "Run")
    follow(page, "Compare with another run")
    expect(page.get_by_role("row", name="Ling")).to_contain_text(
        re.compile("Medium.*High.*Age at maturity.*admin", re.S)
    )

    members = page.get_by_role("link", name="Members").get_attribute("href")
    page.locator(".account summary").click()
    follow(page, "People")
    page.get_by_label("Username").fill("colleague")
    press(page, "Invite")
    colleague = open_page(*site, [])
    colleague.goto(page.locator(".secret").inner_text())
    for label in ("New password", "New password confirmation"):
        colleague.get_by_label(label, exact=True).fill(PASSWORD)
    press(colleague, "Set password")
    page.goto(members)
    page.get_by_label("Person").select_option(label="colleague")
    page.get_by_label("Role", exact=True).select_option("reviewer")
    press(page, "Add member")

    follow(page, "Reassessments")
    press(page, "Reassess now")
    press(page, "Submit for review")
    expect(page.get_by_role("heading", name="Awaiting review")).to_be_visible()
    sign_in(colleague, "colleague")
    colleague.locator("section", has_text="Awaiting your review").get_by_role("link").click()
    colleague.once("dialog", lambda dialog: dialog.accept())
    press(colleague, "Approve")
    expect(colleague.get_by_role("heading", name="Review Approved")).to_be_visible()
    assert "Approved. Reviewed by colleague" in pdf_text(downloaded(colleague, "Download PDF"))

    follow(page, "Reassessments")
    follow(page, "Add a schedule")
    page.wait_for_load_state()
    page.get_by_label("How often").select_option("weekly")
    expect(page.locator("[aria-live]")).to_contain_text(f"Every {datetime.now():%A}")
    press(page, "Save schedule")
    expect(page.get_by_role("status")).to_contain_text("It is next due on")


def test_a_ticked_exposure_is_saved_before_the_run_that_follows_it(page, file):
    page.get_by_text("Which species are at risk through what they eat").click()
    follow(page, "Import a web")
    page.locator("[name=first]").set_input_files(file(WEB))
    press(page, "Preview")
    press(page, "Import")
    follow(page, "Exposures")
    page.get_by_label("stressor").first.fill("Fishing")
    press(page, "Add stressor")
    page.wait_for_load_state()
    page.get_by_role("checkbox", name="Herring Fishing mortality").check()
    press(page, "Run")
    assert float(csv_rows(downloaded(page, "Download CSV"))[1]["sensitivity"]) < 0


OWN_WORKBOOK = xlsx(
    {
        "Scores": "Species,Growth,,Brood care,,Demand,,Reef depth,,Result\n"
        ",Score,Weight,Score,Weight,Score,Weight,Score,Weight,\n"
        "Dusk bream,1,3,3,1,3,2,High,2,2.5\n"
        "Glass sprat,3,3,2,1,1,2,Low,2,0.25\n"
        "Mean,2,,2.5,,2,,,,",
        "Sources": "Invented",
    },
    merged=["A1:A2", "B1:C1", "D1:E1", "F1:G1", "H1:I1"],
)


def test_a_workbook_with_its_own_attributes_goes_from_upload_to_result(page, file):
    follow(page, "Import scores")
    page.locator("[name=first]").set_input_files(file(OWN_WORKBOOK, "reef.xlsx"))
    press(page, "Preview")
    expect(page.get_by_role("heading", level=1)).to_contain_text("to mend")
    sample = page.get_by_role("region", name="The first few")

    page.get_by_label("Several columns at once").fill("B-E")
    page.get_by_label("What those columns are").select_option("new productivity, 3 most productive")
    page.get_by_label("Several columns at once").press("Enter")
    expect(sample.get_by_role("row", name="Dusk bream")).to_contain_text("1 (weight 3)")

    # By keyboard, from one column to the next. The page is redrawn after each choice, and keeps the focus.
    page.get_by_label("Column E, Brood care Weight: what it is").focus()
    for column, letter, name in ((5, "F", "Demand"), (7, "H", "Reef depth")):
        while not page.locator(f"#t0-role-{column}").evaluate("control => control === document.activeElement"):
            page.keyboard.press("Alt+ArrowRight")
        page.keyboard.type("Sc")
        owner = page.get_by_label(f"Column {letter}: of which attribute")
        expect(owner).to_be_visible()
        page.keyboard.press("Tab")
        expect(owner).to_be_focused()
        page.keyboard.type("New s")
        expect(page.get_by_label(f"Column {letter}: name of the new attribute")).to_have_value(name)
        expect(owner).to_be_focused()
    press(page, "Low is 1, High is 3")
    expect(page.get_by_role("heading", level=1)).to_have_text("This will add 2 stocks")
    expect(page.get_by_text("“Mean” in row 5")).to_be_visible()
    press(page, "Import")
    press(page, "Run")

    expect(page.get_by_role("heading", level=1)).to_contain_text("1 of 2 stocks is high risk")
    rows = csv_rows(downloaded(page, "Download CSV"))
    assert [(row["stock"], row["productivity"], row["susceptibility"]) for row in rows] == [
        ("Dusk bream", "1.5", "3"),
        ("Glass sprat", "2.75", "1"),
    ]
