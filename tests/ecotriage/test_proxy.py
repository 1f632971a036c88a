"""Both modes behind real nginx, with the shipped configuration and a self-signed certificate."""

import http.client
import json
import re
import socket
import ssl
import sys
from contextlib import closing

import pytest
import requests
from django.urls import reverse

from assessments.kit import limits
from tests.support.compose import Deployment
from tests.support.launched import PASSWORD, Launched
from tests.support.nginx import FILE, Nginx
from tests.support.pages import csv_rows
from tests.support.team import SCORES

LINUX = pytest.mark.skipif(sys.platform != "linux", reason="calls from several loopback addresses")


@pytest.fixture
def nginx(tmp_path):
    with closing(Nginx(tmp_path / "nginx")) as proxy:
        yield proxy


def check_sign_in(nginx, upstream):
    visitor = nginx.visitor()
    for plain, secure in ((f"http://127.0.0.1:{nginx.plain_port}", "https://localhost"), (upstream, nginx.address)):
        assert visitor.session.get(f"{plain}/x/?y", allow_redirects=False).headers["Location"] == f"{secure}/x/?y"
    page = visitor.request("GET", "/", headers={"X-Forwarded-Proto": "http"})
    assert visitor.path == "/accounts/login/?next=/" and "max-age" in page.headers["Strict-Transport-Security"]
    visitor.sign_in()
    assert {cookie.name: cookie.secure for cookie in visitor.session.cookies} == {
        "ecotriage_csrf": True,
        "ecotriage_session": True,
    }
    return visitor


def check_files(visitor):
    home = visitor.submit("/assessments/new/", name="Shelf")
    visitor.confirm_import(home, SCORES)
    download = visitor.request("GET", reverse("psa:export", args=[home.split("/")[2], "wide", "csv"]))
    assert "attachment" in download.headers["Content-Disposition"]
    assert sorted(row["stock"] for row in csv_rows(download.content)) == ["Herring", "Ling", "Skate", "Skate"]

    def upload(megabytes):
        scores = SCORES.encode().ljust(megabytes * limits.MEGABYTE, b"\n")
        return visitor.post(f"{home}import/scores/", files={"first": ("big.csv", scores)}, allow_redirects=False)

    assert upload(limits.UPLOAD.default - 1).headers["Location"].startswith(f"{home}uploads/")
    assert limits.UPLOAD.setting in upload(limits.UPLOAD.default + 1).text


def check_throttling(nginx):
    def sign_in(source, password, claimed):
        visitor = nginx.visitor(source)
        visitor.session.headers["X-Forwarded-For"] = claimed
        try:
            return visitor.post("/accounts/login/", data={"username": "admin", "password": password}).url
        except requests.HTTPError as error:
            return error.response.status_code

    for attempt in range(8):
        sign_in("127.0.0.2", "wrong", f"198.51.100.{attempt}")
    assert sign_in("127.0.0.2", PASSWORD, "198.51.100.99") == 429
    assert sign_in("127.0.0.3", PASSWORD, "127.0.0.2") == f"{nginx.address}/"


@LINUX
@pytest.mark.slow
@pytest.mark.processes
def test_embedded_mode(nginx, tmp_path, empty_database):
    with Launched(tmp_path / "server", database=empty_database, ECOTRIAGE_URL=nginx.address) as server:
        nginx.start(server.port)
        assert server.welcome_link.startswith(f"{nginx.address}/welcome/")
        welcome = server.welcome_link.removeprefix(nginx.address)
        assert nginx.visitor().submit(welcome, username="admin", password1=PASSWORD, password2=PASSWORD) == "/"
        visitor = check_sign_in(nginx, server.address)
        check_throttling(nginx)
        check_files(visitor)
        with pytest.raises(requests.HTTPError, match="404"):
            nginx.visitor().fetch(f"/public/{'5a' * 20}.pdf")
    assert "GET /public/[hidden]" in nginx.log and "5a5a" not in nginx.log + server.output
    assert "Traceback" not in server.output
    assert "POST /welcome/[hidden]" in nginx.log and welcome not in nginx.log and "?" not in nginx.log


@LINUX
@pytest.mark.slow
@pytest.mark.processes
def test_server_mode(nginx, tmp_path):
    with Deployment(tmp_path, nginx.address) as deployment:
        deployment.up("web")
        deployment.add_administrator()
        nginx.start(deployment.port)
        visitor = check_sign_in(nginx, deployment.address)
        check_throttling(nginx)
        check_files(visitor)

        # As IIS and Azure write it. PostgreSQL refuses to store that as an address.
        fields = {"username": "admin", "password": PASSWORD, "csrfmiddlewaretoken": "a" * 32}
        headers = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "203.0.113.7:51234"}
        headers["Cookie"] = f"ecotriage_csrf={'a' * 32}"
        url = f"{deployment.address}/accounts/login/"
        assert nginx.visitor().session.post(url, fields, headers=headers, allow_redirects=False).status_code == 302
    assert "Traceback" not in (tmp_path / "output.txt").read_text()


@pytest.mark.processes
def test_the_api_gets_json_from_nginx_too(nginx):
    with socket.socket() as silent:
        # Bound, so that the port is ours, but not listening.
        silent.bind(("127.0.0.1", 0))
        nginx.start(silent.getsockname()[1])
        trust = ssl.create_default_context(cafile=nginx.certificate)
        for length, status in ((0, 502), (300_000_000, 413)):
            with closing(http.client.HTTPSConnection("localhost", nginx.port, context=trust, timeout=30)) as connection:
                connection.request("POST", "/api/v1/assessments", headers={"Content-Length": str(length)})
                answer = connection.getresponse()
                assert (answer.status, answer.headers["Content-Type"]) == (status, "application/json")
                assert json.load(answer)["detail"]


def test_nginx_lets_the_largest_upload_through():
    mebibytes = int(re.search(r"client_max_body_size (\d+)m;", FILE.read_text())[1])
    assert mebibytes * 2**20 > max(limits.UPLOAD.default, limits.BUNDLE.default) * limits.MEGABYTE
