"""A real `ecotriage start`, and a plain HTTP client for it."""

import html
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg
import requests

from tests.support.pages import fields_of
from tests.support.services import free_port, wait_for

ECOTRIAGE = [sys.executable, "-m", "ecotriage"]
PASSWORD = "kelp-forest-9"


def clean_environment(**extra):
    dropped = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if name not in dropped} | extra


class Launched:
    def __init__(self, folder, *arguments, command=ECOTRIAGE, database=None, **settings):
        """With a `database`, it starts on a copy of that."""
        folder.mkdir(exist_ok=True)
        if database:
            (folder / "data").mkdir()
            shutil.copy(database, folder / "data/ecotriage.sqlite3")
        self.folder, self.command, self.arguments, self.port = folder, command, arguments, free_port()
        self.environment = clean_environment(ECOTRIAGE_DATA=str(folder / "data"), **settings)
        self.address = f"http://127.0.0.1:{self.port}"
        self.start()

    def start(self):
        with (self.folder / "output.txt").open("w") as output:
            command = [*self.command, "start", "--port", str(self.port), *self.arguments]
            self.process = subprocess.Popen(
                command, env=self.environment, cwd=self.folder, stdout=output, stderr=output
            )
        try:
            wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, "the launcher", 180)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.close()
            raise

    @property
    def output(self):
        return (self.folder / "output.txt").read_text()

    @property
    def welcome_link(self):
        return re.search(r"http\S+/welcome/\S+", self.output)[0]

    def run(self, *arguments):
        return subprocess.run(
            [*self.command, *arguments],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=120,
        )

    def sql(self, query):
        url = self.environment.get("DATABASE_URL")
        file = self.folder / "data/ecotriage.sqlite3"
        with closing(psycopg.connect(url) if url else sqlite3.connect(file, timeout=60)) as database:
            cursor = database.execute(query)
            rows = cursor.fetchall() if cursor.description else []
            database.commit()
        return rows

    def children(self):
        """The launcher's own child processes: the id of each, by role."""
        pid, found = self.process.pid, {}
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            words = Path(f"/proc/{child}/cmdline").read_text().split("\0")
            if "ecotriage.child" in words:
                found[words[words.index("ecotriage.child") + 1]] = int(child)
        return found

    def administrator(self):
        visitor = Visitor(self.address)
        visitor.submit(
            self.welcome_link.removeprefix(self.address), username="admin", password1=PASSWORD, password2=PASSWORD
        )
        return visitor

    def close(self):
        """At once, where a clean stop gives the workers seconds to finish. Children end with their launcher."""
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Visitor:
    def __init__(self, address):
        self.address, self.session = address, requests.Session()
        self.session.trust_env = False  # no proxy

    def request(self, method, path, seconds=60, **options):
        response = self.session.request(method, self.address + path, timeout=seconds, **options)
        response.raise_for_status()
        self.path = response.url.removeprefix(self.address)
        return response

    def fetch(self, path, seconds=60):
        return self.request("GET", path, seconds).content

    def text(self, path, seconds=60):
        return html.unescape(self.fetch(path, seconds).decode())

    def post(self, path, **options):
        if not self.session.cookies:
            self.fetch("/accounts/login/")
        return self.request("POST", path, headers={"X-CSRFToken": self.session.cookies["ecotriage_csrf"]}, **options)

    def submit(self, path, **fields):
        """Returns the path that it ends on."""
        self.post(path, data=fields)
        return self.path

    def fill(self, path, **changes):
        """Submit the form at `path` as it opens, with these changes."""
        return self.submit(path, **fields_of(self.request("GET", path)) | changes)

    def sign_in(self, username="admin"):
        assert self.submit("/accounts/login/", username=username, password=PASSWORD) == "/"
        return self

    def token(self):
        return re.search(r"eco_[\w-]+", self.post("/accounts/tokens/", data={"name": "Test"}).text)[0]

    def confirm_import(self, home, scores):
        """Upload, wait for the preview and confirm it. Returns the path that it ends on."""
        self.post(f"{home}import/scores/", files={"first": ("scores.csv", scores)})
        page = self.result_of(self.path)
        action, fingerprint = re.search(
            r'id="confirm".*?action="(.*?)".*?"fingerprint" value="(.*?)"', page, re.S
        ).groups()
        return self.submit(action, fingerprint=fingerprint)

    def result_of(self, path, seconds=90):
        def finished_page():
            page = self.text(path)
            return None if "is on its way" in page else page

        return wait_for(finished_page, path, seconds)
