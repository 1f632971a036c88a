from django.contrib import admin
from django.test import Client
from django.urls import reverse

from assessments.kit.references import Reference
from riskscoring.evidence import cite
from riskscoring.models import Fishery, Score
from tests.support.pages import text_of
from tests.support.panels import Asked


def page(client, model, *arguments):
    return client.get(reverse(f"admin:{model}_{'change' if arguments else 'changelist'}", args=arguments))


def test_a_reassessment_leads_to_its_report(scored):
    reassessment = scored.reassess()
    scored.make_staff()
    report = reverse("reassessment-pdf", args=[reassessment.pk]).encode()
    assert report in page(scored.viewer, "assessments_reassessment").content
    assert report in page(scored.viewer, "assessments_reassessment", reassessment.pk).content


def test_numbers_that_are_only_read_are_rounded(scored):
    Fishery.objects.update(weight=1 / 3)
    value = scored.run().findings.first().value
    scored.make_staff()
    for arguments in ((), (Fishery.objects.first().pk,)):
        text = text_of(page(scored.viewer, "riskscoring_fishery", *arguments))
        assert text.count("0.333") == (1 if arguments else 2) and "0.3333" not in text
    text = text_of(page(scored.viewer, "assessments_runfinding"))
    assert f"{value:.3g}" in text and str(value)[:8] not in text


def test_a_stock_shows_its_evidence(scored):
    score = Score.objects.first()
    cite(scored.assessment, Reference(name="Survey 1998"), [(score.stock_id, score.attribute_id)], page="4")
    scored.make_staff()
    assert "Survey 1998" in text_of(page(scored.analyst, "riskscoring_stock", score.stock_id))


def test_an_expert_who_is_staff_finds_nothing_of_the_assessment(scored):
    asked = Asked(scored)
    scored.reassess()
    scored.make_staff()
    expert = Client()
    expert.force_login(next(iter(asked.users.values())))
    for model in admin.site._registry:
        if model._meta.app_label not in ("auth", "axes"):
            listing = page(expert, f"{model._meta.app_label}_{model._meta.model_name}")
            assert listing.context["cl"].result_count == 0, model
