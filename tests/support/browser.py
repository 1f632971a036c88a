from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.launched import PASSWORD
from tests.support.needs import program

QUIET = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip


@contextmanager
def chromium():
    path = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


def open_page(browser, server, complaints):
    """A page that notes every console error, and every request that leaves the server."""
    page = browser.new_context(base_url=server.address, viewport={"width": 1280, "height": 900}).new_page()
    page.on("console", lambda message: message.type == "error" and complaints.append(f"{page.url}: {message.text}"))
    page.on("pageerror", lambda error: complaints.append(f"{page.url}: {error}"))
    page.on("request", lambda request: request.url.startswith(server.address) or complaints.append(request.url))
    return page


def sign_in(page, username="admin"):
    page.goto("/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("heading", name="Your assessments")).to_be_visible()
