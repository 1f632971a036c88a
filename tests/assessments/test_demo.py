"""The demo has every method, so it also shows that what is written once works for them all."""

import re

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from assessments.home.demo import load_demo
from assessments.models import Assessment
from assessments.registry import methods
from assessments.runs.queue import is_out_of_date
from ecotriage.verify import ANALYSES
from tests.support.pages import pdf_text, text_of
from tests.support.reports import pdf_pages

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module")
def demo(django_db_setup, django_db_blocker):
    """Loaded once for all these tests, and then rolled back."""
    with django_db_blocker.unblock(), transaction.atomic():
        load_demo()
        yield Assessment.objects.get()
        transaction.set_rollback(True)


@pytest.fixture
def administrator(demo, client):
    client.force_login(User.objects.create_superuser("first"))
    return client


def test_it_loads_once_and_belongs_to_administrators(demo, administrator):
    load_demo()
    User.objects.create_user("colleague")
    runs = Assessment.objects.get().runs.all()
    assert demo.stocks.count() == 30 and {run.status for run in runs} == {"succeeded"}
    assert len({run.inputs_hash for run in runs}) == len(runs) and {run.method_key for run in runs} == set(methods)
    assert [str(member) for member in demo.memberships.all()] == ["first, owner"]


def test_every_page_and_report_is_marked(demo, administrator):
    for run in demo.runs.all():
        for section in (*(each.key for each in run.outline().sections), "method"):
            assert "Illustrative data" in text_of(administrator.get(run.get_absolute_url(), {"section": section}))
        report = pdf_text(administrator.get(reverse("run-pdf", args=[run.pk])).content)
        assert "must not be used for decisions" in report and "no installed font" not in report


def test_the_managers_summary_of_every_method_is_one_page(demo, administrator):
    report = administrator.get(reverse("reassessment-pdf", args=[demo.reassessments.get().pk])).content
    cover, summary, contents, *rest = pdf_pages(report)
    findings = next(page for page in rest if page.startswith("1 Findings"))
    assert "At hidden risk: Pollock" in summary and "How sure we are" in summary and contents.startswith("Contents")
    assert all(run.title in findings for run in demo.runs.filter(exploratory=False)) and "calibration" in findings
    assert demo.runs.get(method_key="foodweb-scenario").reassessment is None
    assert "without capelin" not in summary + findings
    assert re.search(r"Pollock 25 Vp [\d.]+ Low Likely loss Middle half hidden risk", " ".join(rest[:3]))
    assert "no installed font" not in cover


def test_it_survives_a_round_trip_as_a_bundle_and_verifies(demo, client, command, file):
    user = User.objects.create_user("colleague")
    client.force_login(user)
    copy = import_bundle(Bundle("demo.zip", export_bundle(demo)), user)

    for old, new in zip(demo.runs.all(), copy.runs.all(), strict=True):
        assert (new.inputs(), new.result(), new.outline()) == (old.inputs(), old.result(), old.outline())
        assert new.report().tables == old.report().tables and new.finished_at == old.finished_at
        assert [each.standing for each in new.findings.all()] == [each.standing for each in old.findings.all()]
    assert [run.pk for run in copy.runs.all() if is_out_of_date(run)] == [new.pk], "only the first PSA, as before"
    assert copy.illustrative and copy.schedules.get().paused and str(copy.memberships.get()) == "colleague, owner"
    assert "imported from a bundle" in pdf_text(client.get(reverse("run-pdf", args=[new.pk])).content)

    outcome = command("verify", file(export_bundle(copy), "copy.zip"))
    assert (outcome.code, outcome.out.splitlines()[-1]) == (0, f"{demo.runs.count()} runs recomputed; none differs.")
    assert set(ANALYSES) == set(methods)
