"""From the NOAA stocks to two compared options in a PDF, in Chromium."""
# ruff: noqa: F811

import re

import pytest
from playwright.sync_api import expect

from tests.ecotriage.test_browser import downloaded, follow, import_files, page, press, site  # noqa: F401
from tests.riskscoring.test_published import noaa_pair
from tests.support.pages import csv_rows, pdf_text

pytestmark = pytest.mark.processes


def add_change(page, fishery, way, reason):
    page.get_by_label("Fishery", exact=True).select_option(fishery)
    page.get_by_label("Attribute").select_option("Areal overlap")
    page.get_by_label("Change", exact=True).select_option(way)
    page.get_by_label("Reason").fill(reason)
    expect(page.locator("#reach")).to_contain_text(
        re.compile(rf"All stocks in {re.escape(fishery)}\. Changes \d+ score")
    )
    press(page, "Add the change")
    expect(page.get_by_role("cell", name=reason)).to_be_visible()
    page.wait_for_load_state()


def test_from_the_noaa_stocks_to_two_compared_options_in_a_pdf(page, command, file):
    first, *_, second = (row["fishery"] for row in command("psa", *noaa_pair(), "--table", "fisheries").rows)
    best = command("psa", *noaa_pair(), "--table", "fishery-levers").rows[0]
    import_files(page, *noaa_pair())
    press(page, "Run")
    follow(page, "What would help?")
    press(page, f"Make an option for {best['fishery']}")
    expect(page.locator(".lead")).to_contain_text(f"takes {best['out_of_high']} stocks out of high risk")

    follow(page, "← All options")
    follow(page, "New option")
    page.get_by_label("Name").fill("The closure")
    page.get_by_label("Cost").fill("250")
    press(page, "Next: what it changes")
    page.wait_for_url(re.compile(r"/options/\d+/$"))
    add_change(page, first, "less", "The bank is closed")
    add_change(page, second, "more", "Effort moves here")
    press(page, "Compare options")
    expect(page.get_by_role("link", name="Download PDF")).to_be_visible()

    lever = f"A step in {best['attribute']} for {best['fishery']}"
    rows = [["option", "fishery", "attribute", "steps"], [lever, best["fishery"], best["attribute"], "1"]]
    rows += [["The closure", first, "Areal overlap", "1"], ["The closure", second, "Areal overlap", "-1"]]
    options = file("\n".join(map("\t".join, rows)), "options.tsv")
    expected = command("psa", *noaa_pair(), "--options", options, "--table", "option-summary").rows
    found, report = csv_rows(downloaded(page, "Download CSV")), pdf_text(downloaded(page, "Download PDF"))
    counts = [[(it["option"], it["out_of_high"], it["into_high"]) for it in each] for each in (found, expected)]
    assert counts[0] == counts[1] and len(found) == 2
    for name, out, into in counts[0]:
        assert re.search(
            rf"“{re.escape(name)}” takes {out} stocks? out of high risk, and puts {into.lstrip('0') or 'none'} in",
            report,
        )
    assert "Effort moves here" in report and "not forecasts of abundance" in report
