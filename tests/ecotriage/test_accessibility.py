"""Every kind of page, in Chromium: WCAG 2.1 AA by axe-core, phone width, a silent console and no outside request."""

import re
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.assessments.test_access import ADMINISTRATORS, MEMBERS, PUBLIC, SIGNED_IN
from tests.support.browser import chromium, open_page, sign_in
from tests.support.crawl import crawl, kind_of
from tests.support.launched import Launched
from tests.support.samples import WEB

pytestmark = [pytest.mark.processes, pytest.mark.slow]

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
DESK, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}
# Routes that are not whole pages: downloads, parts that pages load, and those that only take a form.
NOT_PAGES = re.compile(
    r"^api:|-(pdf|docx|sheet|progress|freshness|dates|file)$|export|graphml|picture|rule|timeline|first-species|health"
    r"|logout|dismiss|revoke|invite-again|stocks-hint|since-approval|admin-sign-in|publishing-rule"
    r"|-figure$"
    r"|^sign-on"  # these need a provider, and are audited in the test that starts one
)
ADMINISTRATION = [
    "/admin/",
    "/admin/riskscoring/stock/",
    "/admin/riskscoring/stock/1/change/",
    "/admin/assessments/run/",
]


class Audit:
    def __init__(self, page, complaints):
        self.page, self.complaints, self.routes, self.axe = page, complaints, set(), Axe()

    def check(self):
        page = self.page
        page.wait_for_load_state()
        page.wait_for_function("() => !document.querySelector('.htmx-request')")
        content = page.content()
        page.evaluate("document.querySelectorAll('details:not(.menu)').forEach(each => each.open = true)")
        # To preload the admin's styles, axe would itself ask for their imports at a wrong address.
        options = WCAG | {"preload": "/admin/" not in page.url}
        for violation in self.axe.run(page, options=options).response["violations"]:
            self.complaints.append(f"{page.url}: {violation['id']} at {violation['nodes'][0]['html'][:200]}")
        page.set_viewport_size(PHONE)
        if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
            self.complaints.append(f"{page.url}: wider than a phone")
        page.set_viewport_size(DESK)
        return content

    def here(self):
        self.page.wait_for_load_state()
        self.routes.add(kind_of(self.page.url)[0])
        return self.check()

    def visit(self, url):
        if not NOT_PAGES.search(kind_of(url)[0]) and not urlsplit(url).path.startswith("/admin/"):
            assert self.page.goto(url).status == 200, url
            return self.here()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def upload(page, kind, content):
    page.goto(f"/assessments/1/import/{kind}/")
    page.locator("[name=first]").set_input_files(
        {"name": "file.csv", "mimeType": "text/csv", "buffer": content.encode()}
    )
    press(page, "Preview")


def hold_a_round(page, server, audit):
    """The expert's own page is audited in the test of a whole panel."""
    server.sql(
        "INSERT INTO auth_user (username, password, is_superuser, is_staff, is_active, first_name, last_name, email, "
        "date_joined) VALUES ('expert', '!', 0, 0, 1, '', '', '', datetime('now'))"
    )
    audit.visit("/assessments/1/stocks/experts/new/")
    for name in ("fisheries", "productivity", "people"):
        page.locator(f"[name={name}]").first.check()
    press(page, "Make the panel")
    press(page, "Open round 1")
    audit.here()
    panel = page.url
    for path in ("../", "evidence/", "workbook/1/"):
        audit.visit(urljoin(panel, path))
    server.sql(
        "INSERT INTO riskscoring_draft (round_id, expert_id, stock_id, attribute_id, score, reason, unknown, carried, "
        "changed_at) SELECT 1, 1, stock_id, attribute_id, 2, 'Why', 0, 0, datetime('now') "
        "FROM riskscoring_panelstock, riskscoring_panelattribute"
    )
    page.goto(panel)
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Close round 1")
    audit.here()


def ask_a_question(page, audit):
    page.goto("/runs/1/subjects/0/")
    page.get_by_text("Ask a question").first.click()
    page.locator("form[action$='/ask/'] textarea").fill("From which survey?")
    page.locator("form[action$='/ask/'] button").first.click()
    page.get_by_text("From which survey?").first.wait_for()
    audit.check()
    audit.visit("/assessments/1/reassessments/questions/")
    audit.visit("/questions/1/")


def publish_a_report(page, server, audit):
    server.sql("UPDATE assessments_reassessment SET review = 'submitted' WHERE id = 1")
    page.goto("/reassessments/1/")
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Approve")
    audit.visit("/reassessments/1/publish/preview/")
    audit.visit("/reassessments/1/publish/")
    for box in page.get_by_role("checkbox").all():
        box.check()
    press(page, "Publish")
    audit.here()
    audit.visit(urlsplit(page.locator("code.secret").inner_text()).path)


def wait_for_a_bundle(server, audit):
    """A queued import, which stands still: nothing publishes it for a day."""
    queue = (
        "from datetime import timedelta; from django.utils.timezone import now; "
        "from assessments.models.bundles import BundleJob; "
        "print(BundleJob.objects.create(is_import=True, requested_by_id=1, publish_at=now() + timedelta(1)).pk)"
    )
    audit.visit(f"/assessments/import/{int(server.run('manage', 'shell', '-v0', '-c', queue).stdout)}/")


def wait_for_an_undo(server, audit):
    """Queued in the same way."""
    server.sql(
        "INSERT INTO assessments_undostep (assessment_id, action, fingerprint, outcome, requested_by_id, status, "
        "attempt, created_at, publish_at, publish_count, broker_unreachable, progress, step, failure, message) "
        "SELECT 1, action, '', x'', 1, 'queued', 0, datetime('now'), datetime('now', '+1 day'), 0, 0, 0, '', '', '' "
        "FROM riskscoring_historicalscore ORDER BY history_id DESC LIMIT 1"
    )
    audit.visit("/assessments/1/history/undoing/1/")


def wait_for_a_report(server, audit):
    queue = (
        "from datetime import timedelta; from django.utils.timezone import now; "
        "from assessments.models import ReportJob; print(ReportJob.objects.create("
        "assessment_id=1, extension='pdf', requested_by_id=1, publish_at=now() + timedelta(1)).pk)"
    )
    audit.visit(f"/assessments/1/report/{int(server.run('manage', 'shell', '-v0', '-c', queue).stdout)}/")


def test_every_kind_of_page(tmp_path, empty_database):
    complaints = []
    with chromium() as browser, Launched(tmp_path, "--demo", database=empty_database) as server:
        page = open_page(browser, server, complaints)
        audit = Audit(page, complaints)
        crawl(audit.visit, server.welcome_link.removeprefix(server.address), "/", "/accounts/reset/MQ/wrong/")
        server.administrator()
        sign_in(page)
        crawl(audit.visit, "/", "/assessments/1/", "/reassessments/1/", "/assessments/1/history/")

        for kind, content in (("scores", "taxon,r\nCod,7\n"), ("scores", "stock,r,Schooling\nCod,1,1\n"), ("web", WEB)):
            upload(page, kind, content)
            audit.here()
        upload(page, "scores", "stock,Fecundty,r,Schooling\nCod,2,high,1\nMean,2,,1\n")
        audit.check()
        audit.visit("/assessments/1/stocks/fill/?all=on")
        audit.visit("/assessments/1/stocks/1/what-if/?attribute=Schooling&score=1")
        page.goto("/assessments/1/sources/new/")
        page.get_by_label("Title").fill("Illustrative survey")
        press(page, "Save source")
        audit.here()
        page.goto("/assessments/1/stocks/new/")
        page.get_by_label("Stock", exact=True).fill("Cod")
        page.get_by_label("Measured value").first.fill("many")
        press(page, "Save stock")
        audit.here()

        page.goto("/assessments/1/stocks/paste/")
        page.get_by_label("Names").fill("Gadus ogac\nAlewife\nLitle skate")
        page.get_by_label("Longline").check()
        press(page, "Look them up")
        audit.check()
        press(page, "Add the stocks")
        audit.here()
        audit.visit(page.get_by_role("link", name="Gadus ogac").get_attribute("href"))
        hold_a_round(page, server, audit)
        ask_a_question(page, audit)
        publish_a_report(page, server, audit)
        wait_for_a_bundle(server, audit)
        wait_for_a_report(server, audit)
        audit.visit(urlsplit(re.search(r"http\S+", server.run("sign-in-link", "admin").stdout)[0]).path)

        # A queued state, which stands still: nothing republishes these rows for a day.
        for table in ("run", "reassessment"):
            server.sql(
                f"UPDATE assessments_{table} SET status = 'queued', publish_at = datetime('now', '+1 day') WHERE id = 1"
            )
            audit.visit(f"/{table}s/1/")
        upload(
            page,
            "scores",
            "stock,r,Schooling\n" + "".join(f"A fish of the shelf, number {n},1,1\n" for n in range(5000)),
        )
        page.get_by_role("heading", name="to mend").wait_for()
        audit.here()
        wait_for_an_undo(server, audit)
        for url in ADMINISTRATION:
            page.goto(url)
            audit.check()
        assert not complaints, "\n".join(complaints)

        assert page.goto("/nowhere/").status == 404
        audit.check()
    assert [each for each in complaints if "404" not in each] == []
    pages = PUBLIC | SIGNED_IN | set(ADMINISTRATORS) | {name for name, (readers, _) in MEMBERS.items() if readers}
    assert {name for name in pages - audit.routes if not NOT_PAGES.search(name)} == set()
