"""Large content is stored once, and a reassessment that finds nothing changed stores next to nothing."""

import random
import sqlite3
import threading
import zlib
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from assessments.models import Assessment, Reassessment, Run, RunFinding, RunPart
from assessments.models.content import Blob
from assessments.results.covers import day
from riskscoring.analysis import PSA
from tests.assessments.test_reassessments import LING_AT_RISK, url
from tests.releases.stored import FIRST_RELEASE, Release
from tests.releases.test_data import output_of
from tests.support.launched import ECOTRIAGE, clean_environment
from tests.support.pages import csv_rows, pdf_text, text_of

REASSESS = """
from assessments.models import Assessment
from assessments.reassessments import starting
from tests.releases.answers import do_waiting_work
reassessment = starting.start(Assessment.objects.get(pk=2), None)
do_waiting_work()
reassessment.refresh_from_db()
print(reassessment.status, reassessment.runs.succeeded().count())
"""
MIGRATE = """
import zlib
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
call_command("migrate", "assessments", "0001", verbosity=0)
released = MigrationLoader(connection).project_state(("assessments", "0001_initial")).apps
assessment = released.get_model("assessments", "Assessment").objects.create(name="Shelf")
for _ in range(2):
    reassessment = assessment.reassessments.create(status="succeeded", review="approved")
    reassessment.files.create(name="approved.pdf", content=bytes(range(256)))
    run = assessment.runs.create(status="succeeded", reassessment=reassessment)
    run.parts.create(key="result", content=zlib.compress(b"[1]"))
call_command("migrate", verbosity=0)
from assessments.models import Reassessment
from assessments.models.content import Blob
for each in Reassessment.objects.all():
    print(each.file("approved.pdf") == bytes(range(256)), each.runs.get().part("result", list), Blob.objects.count())
"""


def age_all_content():
    Blob.objects.update(stored_at=timezone.now() - timedelta(days=2))


def test_two_runs_of_the_same_inputs_hold_the_same_content(scored):
    first = scored.run()
    count = Blob.objects.count()
    second = scored.run()
    assert first != second and Blob.objects.count() == count and second.report() == first.report()


def test_like_content_is_stored_as_its_difference_from_a_base_that_is_then_never_pruned(db):
    chance = random.Random(1)
    first, other = chance.randbytes(50_000), chance.randbytes(50_000)
    base = Blob.of(first).keep()
    second = Blob.of(first + b"second", base).keep()
    third = Blob.of(b"third" + first, second).keep()
    assert (second.base, third.base, Blob.of(other, third).base) == (base, base, None) and len(third.packed) < 100
    Blob.objects.exclude(pk=third.pk).update(stored_at=timezone.now() - timedelta(days=2))
    assert Blob.prune() == 1 and Blob.objects.get(pk=third.pk).read() == b"third" + first


def test_a_run_after_one_changed_score_stores_a_fraction_of_the_first(scored):
    def packed(run):
        return sum(len(part.blob.packed) for part in run.parts.all() if part.blob_id > known)

    known = 0
    first = scored.run()
    whole, known = packed(first), Blob.objects.latest("pk").pk
    scored.import_files(LING_AT_RISK)
    second = scored.run()
    assert 0 < packed(second) < whole / 3 and second.result() == PSA.compute(second.inputs(), second.seed)
    part = second.parts.exclude(blob__base=None).first()
    assert zlib.decompress(part.content) == part.blob.read()


def test_parts_and_files_are_read_and_written_as_released(scored):
    reassessment = scored.reassess()
    run = reassessment.runs.get()
    RunPart.objects.bulk_create(
        [RunPart.holding("a", [1], run=run), RunPart(run=run, key="b", content=zlib.compress(b"[1]"))]
    )
    a, b = run.parts.get(key="a"), run.parts.get(key="b")
    assert zlib.decompress(a.content) == b"[1]" and a.blob_id == b.blob_id and run.part("b", list[int]) == [1]
    reassessment.files.create(name="note.txt", content=b"Note " * 1000)
    stored = reassessment.files.get(name="note.txt")
    assert stored.content == reassessment.file("note.txt") == b"Note " * 1000 and len(stored.blob.packed) < 100


def test_only_old_content_that_nothing_refers_to_is_pruned(scored):
    reassessment = scored.reassess()
    held = set(Blob.objects.values_list("pk", flat=True))
    Blob.of(b"abandoned").keep()
    Blob.of(b"stored again").keep()
    age_all_content()
    wanted = {Blob.of(b"stored again").keep().pk, Blob.of(b"new").keep().pk}
    assert Blob.prune() == 1
    assert set(Blob.objects.values_list("pk", flat=True)) == held | wanted
    assert reassessment.file("draft.pdf").startswith(b"%PDF")


@pytest.mark.django_db(transaction=True)
def test_content_that_is_being_stored_again_is_not_pruned_meanwhile():
    if connection.vendor != "postgresql":
        pytest.skip("SQLite lets only one connection write at a time")
    Blob.of(b"wanted").keep()
    age_all_content()
    pruned = []

    def prune():
        pruned.append(Blob.prune())
        connection.close()

    with transaction.atomic():
        blob = Blob.of(b"wanted").keep()
        other = threading.Thread(target=prune)
        other.start()
        other.join(30)
    assert pruned == [0] and Blob.objects.get(pk=blob.pk).read() == b"wanted"


def test_an_unchanged_reassessment_shares_the_last_runs_and_adds_no_content(scored):
    scored.add_web()
    first, second = scored.reassess(), scored.reassess()
    counts = [model.objects.count() for model in (Run, RunPart, RunFinding, Blob)]
    third = scored.reassess()
    assert [model.objects.count() for model in (Run, RunPart, RunFinding, Blob)] == counts
    assert set(first.runs.all()) == set(second.runs.all()) == set(third.runs.all()) != set()
    assert "no finding changed category since" in third.headline and third.notices.count() == 4
    assert "Unchanged since" in text_of(scored.viewer.get(third.get_absolute_url()))
    rows = csv_rows(scored.viewer.get(url("sheet", third, "csv")).content)
    assert rows and all(row["previous_value"] == row["value"] for row in rows)


def test_only_the_analysis_that_changed_is_run_again(scored):
    scored.add_web()
    first = scored.reassess()
    scored.reassess()
    scored.import_files(LING_AT_RISK)
    third = scored.reassess()
    assert third.runs.get(method_key="foodweb") == first.runs.get(method_key="foodweb")
    assert third.own_runs.get().method_key == "psa" and "1 finding changed category" in third.headline
    assert "no finding changed category" in scored.reassess().headline


@pytest.mark.parametrize("change", ["name", "software", "origin", "a run of other data"])
def test_a_run_is_not_shared_if_a_new_one_would_differ(scored, monkeypatch, change):
    first = scored.reassess()
    if change == "name":
        Assessment.objects.update(name="Slope")
    elif change == "software":
        monkeypatch.setattr(PSA, "version", "99")
    elif change == "origin":
        Run.objects.update(origin="Computed elsewhere")
    else:
        Run.objects.filter(pk=scored.run().pk).update(inputs_hash="0" * 64)
    assert scored.reassess().runs.get() != first.runs.get()


def test_its_pdf_is_made_when_asked_for_from_the_data_of_its_day(scored):
    scored.reassess()
    second = scored.reassess()
    assert not second.files.filter(name="draft.pdf").exists()
    scored.import_files(LING_AT_RISK.replace("Ling", "Latecomer"))
    Assessment.objects.update(name="Slope")
    report = scored.viewer.get(url("pdf", second)).content
    text = pdf_text(report)
    assert f"{second.pk} of “Shelf”" in text and "Latecomer" not in text and "Slope" not in text
    assert scored.viewer.get(url("pdf", second)).content == second.file("draft.pdf") == report


def test_submitting_fixes_its_pdf_and_approval_reaches_the_shared_run(scored):
    first, second = scored.reassess(), scored.reassess()
    Run.objects.update(created_at=timezone.now() - timedelta(days=40))
    scored.analyst.post(url("submit", second))
    assert second.files.filter(name="draft.pdf").exists()
    scored.reviewer.post(url("approve", second))
    run = first.runs.get()
    assert "Approved. Reviewed by" in pdf_text(scored.viewer.get(reverse("run-pdf", args=[run.pk])).content)
    assert "Draft" in pdf_text(scored.viewer.get(url("pdf", first)).content) and run.approved_twin() == run
    assert f"reassessment {second.pk}, approved" in text_of(scored.viewer.get(run.get_absolute_url()))

    scored.import_files(LING_AT_RISK)
    scored.reassess()
    page = text_of(scored.viewer.get(scored.reassess().get_absolute_url()))
    assert f"last approved reassessment, of {day(second.created_at)}, Ling (Line) changed category" in page


def test_cancelling_leaves_a_shared_run_alone(scored):
    run = scored.reassess().runs.get()
    scored.analyst.post(scored.url("reassessment-start"))
    scored.analyst.post(url("cancel", Reassessment.objects.first()))
    assert (Reassessment.objects.first().status, Run.objects.get(pk=run.pk).status) == ("cancelled", "succeeded")


@pytest.mark.slow
@pytest.mark.processes
def test_content_that_a_release_stored_on_postgresql_is_moved_to_the_byte(tmp_path, postgres):
    """tests/releases checks the same on SQLite, with a whole database."""
    environment = clean_environment(ECOTRIAGE_DATA=str(tmp_path), DATABASE_URL=postgres.url)
    assert output_of(environment, *ECOTRIAGE, "manage", "shell", "-v0", "-c", MIGRATE) == "True [1] 2\n" * 2


@pytest.mark.processes
def test_an_unchanged_reassessment_of_the_released_data_adds_under_150_kb(tmp_path):
    def used():
        with closing(sqlite3.connect(tmp_path / "data/ecotriage.sqlite3")) as database:
            query = "SELECT (page_count - freelist_count) * page_size FROM {}, {}, {}"
            tables = ("pragma_page_count", "pragma_freelist_count", "pragma_page_size")
            return database.execute(query.format(*tables)).fetchone()[0]

    environment = clean_environment(ECOTRIAGE_DATA=str(tmp_path / "data"))
    output_of(environment, *ECOTRIAGE, "restore", Release(FIRST_RELEASE, True).unpack_backup(tmp_path / "backup"))
    output_of(environment, *ECOTRIAGE, "manage", "migrate", "--skip-checks")
    sizes = [used()]
    for _ in range(3):
        assert output_of(environment, *ECOTRIAGE, "manage", "shell", "-v0", "-c", REASSESS) == "succeeded 2\n"
        sizes.append(used())
    # Both methods have been revised since the release, so the first has new results, stored as differences.
    # Their last digits, and so their size, depend on the processor.
    assert sizes[1] - sizes[0] < 170_000
    assert sizes[3] - sizes[1] < 50_000
