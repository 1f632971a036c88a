"""Getting FishBase: by upload, from a folder, and from a host on loopback."""

import threading

import pytest

from assessments.runs import claims, queue
from riskscoring.life_history.library import library_for
from riskscoring.models import FishBaseDownload, ReferenceData
from riskscoring.traits import download
from tests.support.fishbase import ASFIS, files_of, host, random_tables, small_tables, write_folder
from tests.support.pages import text_of, uploaded

PAGE = "/fishbase/"
TABLE = "/fb/v24.07/parquet/{}.parquet"


def send(team, action, **fields):
    data = {f"{action}-{name}": value for name, value in ({"licence": "on"} | fields).items() if value is not None}
    return text_of(team.outsider.post(PAGE, data | {"action": action}, follow=True))


def upload(team, files, release="2023-05"):
    return send(team, "tables", uploads=[uploaded(content, name) for name, content in files.items()], release=release)


def title(team):
    fishbase = library_for(team.assessment).fishbase
    return fishbase and fishbase.title


@pytest.fixture
def server(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with host(small_tables()) as server:
        settings.FISHBASE_URL, settings.FISHBASE_RELEASES_URL = server.address, f"{server.address}/releases"
        yield server


def fetched(team, **fields):
    assert "Waiting for its turn" in send(team, "download", **fields)
    team.work()
    return text_of(team.outsider.get(PAGE))


def test_the_newest_release_is_downloaded_with_progress(team, server, monkeypatch):
    monkeypatch.setattr(claims, "PROGRESS_EVERY_SECONDS", 0)
    seen, report = [], claims.Claim.announce

    def announce(claim, share, step):
        report(claim, share, step)
        seen.append(text_of(team.outsider.get(PAGE, headers={"HX-Request": "true"})))

    monkeypatch.setattr(claims.Claim, "announce", announce)
    page = fetched(team)
    assert "FishBase 24.07 is in use" in page and "26 species Downloaded by outsider" in page
    assert "Downloading popgrowth, table 4 of 10 · 27%" in seen and "Checking the tables · 91%" in seen
    assert library_for(team.assessment).names.taxon("Raja radiata").name == "Amblyraja radiata"


def test_nothing_is_fetched_until_the_licence_is_accepted(team, server):
    page = send(team, "download", licence=None)
    assert "may not use it for commercial purposes" in page and "Read the licence above" in page
    assert "such as 24.07" in send(team, "download", release="../a")
    assert team.owner.post(PAGE, {"action": "download", "download-licence": "on"}).status_code == 403
    team.work()
    assert server.asked == [] and not FishBaseDownload.objects.exists()


def test_the_tables_of_names_are_optional(team, server):
    del server.answers[TABLE.format("synonyms")], server.answers[TABLE.format("comnames")]
    assert "without their former names or local names" in fetched(team, release="v24.07")
    assert "/releases" not in server.asked


@pytest.mark.parametrize(
    ("path", "answer", "words"),
    [
        (TABLE.format("maturity"), "cut", "bytes arrived"),
        (TABLE.format("comnames"), "cut", "bytes arrived"),
        (TABLE.format("reproduc"), 404, "reproduc.parquet: The host has no such file"),
        (TABLE.format("synonyms"), 503, "The host answered 503"),
        (TABLE.format("species"), b"<html>Sign in to the network</html>", "not a whole Parquet file"),
        ("/releases", b"<html>", "lists no release"),
    ],
)
def test_a_broken_download_changes_nothing(team, server, path, answer, words):
    upload(team, files_of(random_tables(20)))
    before = list(ReferenceData.objects.values())
    if answer == "cut":
        server.cut_short.add(path)
    else:
        server.answers[path] = answer
    page = fetched(team)
    assert words in page and "nothing was changed" in page and "FishBase 2023-05 is in use" in page
    assert list(ReferenceData.objects.values()) == before


def test_a_host_that_stops_answering_or_sends_too_much(team, server, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(download, "PATIENCE_SECONDS", 0.05)
    server.answers["/releases"] = lambda: released.wait(5) and None
    assert "stopped answering" in fetched(team)
    released.set()
    monkeypatch.setattr(download, "PATIENCE_SECONDS", 30)
    monkeypatch.setenv("ECOTRIAGE_MAX_FISHBASE_MB", "0")
    assert "over the limit" in fetched(team, release="24.07") and title(team) is None


def test_one_download_at_a_time_and_it_can_be_cancelled(team, server):
    send(team, "download")
    assert "already under way" in send(team, "download")
    assert "Cancelled by outsider" in send(team, "cancel")
    team.work()
    assert server.asked == [] and title(team) is None


def test_a_download_that_is_cancelled_at_the_last_moment_installs_nothing(team, server, monkeypatch):
    def read_and_cancel(files):
        queue.cancel(FishBaseDownload.objects.get(), team.users["outsider"])
        return small_tables()

    monkeypatch.setattr(download, "read_tables", read_and_cancel)
    assert "Cancelled" in fetched(team) and title(team) is None


def test_with_no_address_there_is_no_download(team):
    assert "turned off" in send(team, "download", release="24.07") and not FishBaseDownload.objects.exists()


def test_a_folder_replaces_an_upload_and_can_be_removed(team, tmp_path):
    files = files_of(small_tables())
    assert "Installed FishBase 2023-05: 26 species" in upload(team, files | {"ecology.parquet": b"unused"})
    first = library_for(team.assessment)
    assert library_for(team.assessment) is first, "unpacked once"
    send(team, "tables", folder=str(write_folder(tmp_path / "fb", random_tables(30))), release="24.07")
    assert title(team) == "FishBase 24.07" and len(library_for(team.assessment).fishbase.taxa) == 30
    team.outsider.post(PAGE, {"remove": "fishbase"})
    assert title(team) is None and [bytes(each.content) for each in ReferenceData.objects.all()] == [b"", b""]
    assert "An administrator can get it" in text_of(team.viewer.get(team.url("psa:stocks-proposals")))


def test_bad_tables_are_refused_whole(team, tmp_path):
    files = files_of(small_tables())
    assert "missing: species.parquet" in upload(team, {name: files[name] for name in list(files)[1:]})
    assert "Nothing was changed" in upload(team, files | {"popchar.parquet": b""})
    assert "cannot be read" in send(team, "tables", folder=str(tmp_path / "none"), release="1")
    assert "Either choose the files or name a folder" in send(team, "tables", release="1")
    assert "row 2, column A" in send(team, "asfis", file=uploaded("code,Scientific name\nCODS,Gadus\n"))
    assert not ReferenceData.objects.exists()


def test_faos_codes_work_without_fishbase(team):
    assert "Installed FAO’s ASFIS list: 5 codes" in send(team, "asfis", file=uploaded(ASFIS, "asfis.csv"))
    team.analyst.post(team.url("psa:stocks-paste"), {"names": "COD, NAN, Ling", "add": ""})
    assert [stock.name for stock in team.assessment.stocks.all()] == ["Atlantic cod", "Fictus nanus", "Ling"]
