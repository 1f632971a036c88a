"""Large bundles go through a worker, in little memory, and export says first what import would refuse."""

import io
import os
import tracemalloc

import pytest
from django.urls import reverse

from assessments.bundle import views
from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle, write_bundle
from assessments.bundle.importing import SAVING, import_bundle
from assessments.models import Assessment, BundleJob, RunPart, bundles
from assessments.runs import queue
from assessments.runs.claims import Claim
from tests.assessments.test_bundle import send, tampered
from tests.support.pages import text_of


@pytest.fixture
def large(scored, monkeypatch):
    """A team whose assessment counts as large, and whose bundle takes several chunks."""
    monkeypatch.setattr(views, "QUICK_ROWS", 10)
    monkeypatch.setattr(bundles, "CHUNK_BYTES", 5000)
    scored.reassess()
    return scored


def exported(team):
    page = team.viewer.post(team.url("bundle-exports")).url
    team.work()
    return team.viewer.get(page)


def test_a_small_bundle_downloads_at_once(scored):
    assert Bundle("small.zip", scored.viewer.get(scored.url("bundle-exports")).content).manifest.format == 2
    assert not BundleJob.objects.exists()


def test_a_large_bundle_goes_out_and_in_through_a_worker(large):
    assert "a worker makes it" in text_of(large.viewer.get(large.url("bundle-exports")))
    page = large.viewer.post(large.url("bundle-exports")).url
    assert "Waiting for its turn" in text_of(large.viewer.get(page))
    assert large.viewer.post(large.url("bundle-exports")).url == page, "a double click makes one"
    assert large.viewer.get(f"{page}bundle.zip").status_code == 404
    large.work()
    assert "The bundle is ready" in text_of(large.viewer.get(page))
    assert large.owner.get(page).status_code == large.owner.get(f"{page}bundle.zip").status_code == 404
    download = large.viewer.get(f"{page}bundle.zip")
    chunks = list(download.streaming_content)
    assert len(chunks) > 1 and sum(map(len, chunks)) == int(download["Content-Length"])

    page = send(large, b"".join(chunks)).url
    assert "on its way" in text_of(large.outsider.get(page)) and Assessment.objects.count() == 1
    assert large.owner.get(page).status_code == large.owner.post(page).status_code == 404
    large.work()
    assert "with 1 run and 1 reassessment" in text_of(large.outsider.get(page, follow=True))
    assert not BundleJob.objects.get(is_import=True).chunks.exists()


def test_the_released_address_gives_the_file_itself_whatever_its_size(large):
    assert len(Bundle("large.zip", large.viewer.get(large.url("bundle-export")).content).manifest.runs) == 1


def test_someone_who_has_left_cannot_download_their_export(large):
    job = exported(large).context["job"]
    large.assessment.memberships.filter(role="viewer").delete()
    assert large.viewer.get(large.url("bundle-file", job.pk)).status_code == 404


def test_progress_only_rises_in_both_directions(large):
    file, out, back = io.BytesIO(), [], []
    write_bundle(large.assessment, file, lambda share, step: out.append(share))
    import_bundle(Bundle("large.zip", file), large.users["owner"], lambda share, step: back.append(share))
    for shares in (out, back):
        assert shares == sorted(shares) and shares[0] == 0 and 0.8 <= shares[-1] <= 1


def test_export_says_first_what_import_would_refuse(large, monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_BUNDLE_ROWS", "50")
    refusal = large.viewer.get(large.url("bundle-export"))
    assert refusal.status_code == 409 and "Make the bundle anyway" in text_of(refusal)
    page = exported(large)
    for text in (text_of(refusal), text_of(page)):
        assert "would refuse to import it" in text and "ECOTRIAGE_MAX_BUNDLE_ROWS" in text
    content = b"".join(large.viewer.get(large.url("bundle-file", page.context["job"].pk)).streaming_content)
    assert "ECOTRIAGE_MAX_BUNDLE_ROWS" in text_of(send(large, content))
    monkeypatch.delenv("ECOTRIAGE_MAX_BUNDLE_ROWS")
    assert import_bundle(Bundle("large.zip", content), large.users["owner"]).stocks.count() == 4


def test_a_worker_refuses_a_damaged_bundle_by_file_and_row(large):
    content = tampered(export_bundle(large.assessment), "rows/riskscoring.stock.jsonl", b'"id":', b'"id":"x","was":')
    page = send(large, content).url
    large.work()
    assert "rows/riskscoring.stock.jsonl, row 1: column id" in text_of(large.outsider.get(page))
    assert Assessment.objects.count() == 1 and page in large.outsider.get(reverse("bundle-import")).content.decode()


def test_an_import_that_is_cancelled_at_the_last_moment_leaves_nothing(large, monkeypatch):
    send(large, export_bundle(large.assessment))
    announce, heard = Claim.announce, []

    def cancelled_once_announced(claim, share, step):
        if step == SAVING:
            heard.append(queue.cancel(claim.job, large.users["outsider"]))
        else:
            announce(claim, share, step)

    monkeypatch.setattr(Claim, "announce", cancelled_once_announced)
    large.work()
    assert heard[0] and BundleJob.objects.get().status == "cancelled" and Assessment.objects.count() == 1


def test_an_export_holds_one_part_in_memory_at_a_time(scored, tmp_path):
    run = scored.run()
    for number in range(30):
        RunPart.holding(f"padding{number}", os.urandom(750_000), run=run).save()
    tracemalloc.start()
    with (tmp_path / "bundle.zip").open("wb") as file:
        write_bundle(scored.assessment, file)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8e6 < 20e6 < (tmp_path / "bundle.zip").stat().st_size
