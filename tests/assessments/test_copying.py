"""Starting a new assessment from another."""

from datetime import date, time

import pytest
from django.db import connection, models
from django.test.utils import isolate_apps
from django.urls import reverse

from assessments.home import copying
from assessments.models import Assessment, Membership, Run, Schedule, Species
from assessments.models.ownership import owners, rows_of
from assessments.registry import methods
from riskscoring.models import FisheryCorrelation, Score
from tests.support.pages import fields_of, submit, text_of


def started(team, client=None, **fields):
    response = submit(client or team.analyst, team.url("assessment-copy"), **{"name": "Next"} | fields)
    assert response.status_code == 302, text_of(response)
    return Assessment.objects.latest("id")


def hashes(assessment):
    return [
        (key, target.title, method.analysis.digest(method.freeze(assessment, target.key)))
        for key, method in methods.items()
        for target in method.targets(assessment)
    ]


def test_every_methods_inputs_are_copied_and_the_copy_is_its_own(scored):
    scored.import_files("fishery,stock,r value,r note,Schooling\nLine,Ling,0.3,Survey,2\n")
    web = scored.add_web()
    scored.add_scenarios()
    source = scored.assessment
    first, second = source.fisheries.order_by("id")
    FisheryCorrelation.objects.create(first=first, second=second, value=0.4)
    species = source.stocks.first().species
    source.species_links.create(species=species, method_key="foodweb", target=web.pk, subject="seal")
    source.species_links.create(species=species, method_key="foodweb", target=web.pk + 1, subject="of a removed web")
    before, catalogue = hashes(source), Species.objects.count()

    copy = started(scored)
    assert hashes(copy) == before and {"psa", "foodweb", "threats"} <= {key for key, _, _ in before}
    assert [(it.subject, it.target) for it in copy.species_links.all()] == [("seal", str(copy.webs.get().pk))]
    assert Species.objects.count() == catalogue
    Score.objects.filter(stock__assessment=copy).delete()
    copy.webs.get().links.all().delete()
    assert hashes(source) == before != hashes(copy)


def test_approvals_review_marks_schedules_and_members_stay_behind(scored):
    source = scored.assessment
    scored.reviewer.post(scored.url("psa:stocks-change"), {"all": "on", "review": "yes"})
    scored.reassess()
    source.schedules.create(frequency="yearly", first_date=date(2030, 1, 1), at=time(6), time_zone="UTC")
    scored.owner.post(scored.url("assessment-archive"))

    copy = started(scored, scored.viewer)
    assert [(run.name, run.approval()) for run in copy.runs.all()] == [("Shelf", "")]
    assert not (copy.archived or copy.reassessments.exists() or copy.schedules.exists())
    assert [(it.user.username, it.role) for it in copy.memberships.all()] == [("viewer", "owner")]
    assert [it.stocks.filter(reviewed_at=None).count() for it in (source, copy)] == [0, 4]
    assert scored.owner.get(copy.get_absolute_url()).status_code == 404
    [action] = {entry.action for model in owners() for entry in rows_of(model, copy, history=True)}
    assert "Started from “Shelf”" in text_of(scored.viewer.get(reverse("history-action", args=[copy.pk, action])))


@pytest.mark.parametrize(
    ("name", "offered"),
    [("Shelf 2025", "Shelf 2026"), ("Shelf", "Shelf (copy)"), ("Shelf 2024-2025", "Shelf 2024-2025 (copy)")],
)
def test_next_years_name_is_offered_and_illustrative_data_stay_marked(team, name, offered):
    Assessment.objects.update(name=name, illustrative=True)
    assert fields_of(team.analyst.get(team.url("assessment-copy")))["name"] == offered
    assert started(team).illustrative


def test_a_copy_that_would_hold_up_sqlite_is_refused(scored, monkeypatch):
    monkeypatch.setenv(copying.EMBEDDED_ROWS.setting, "10")
    response = submit(scored.analyst, scored.url("assessment-copy"))
    is_refused = response.status_code == 200 and copying.EMBEDDED_ROWS.setting in text_of(response)
    assert is_refused == (connection.vendor == "sqlite") == (Assessment.objects.count() == 1)


def test_a_model_that_is_added_later_is_copied_or_says_that_it_is_not():
    behind = {model for model in owners() if getattr(model, "is_copied", True)} - set(copying.copied_models())
    assert behind == {Assessment, Membership, Schedule}
    assert [model for model in copying.copied_models() if model._meta.many_to_many] == []


@isolate_apps("assessments")
def test_a_row_never_points_back_into_the_assessment_that_it_came_from():
    class Remark(models.Model):  # noqa: DJ008
        assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="+")
        species = models.ForeignKey(Species, models.CASCADE, related_name="+")
        run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="+")

        class Meta:
            app_label = "assessments"

    class Verdict(models.Model):  # noqa: DJ008
        run = models.ForeignKey(Run, models.CASCADE, related_name="+")

        class Meta:
            app_label = "assessments"

    ids = {Assessment: {1: 2}}
    remark = copying._copy_of(Remark, {"id": 5, "assessment_id": 1, "species_id": 7, "run_id": 9}, ids)
    assert (remark.pk, remark.assessment_id, remark.species_id, remark.run_id) == (None, 2, 7, None)
    assert copying._copy_of(Verdict, {"id": 5, "run_id": 9}, ids) is None
