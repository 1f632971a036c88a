"""`python -m tests.releases.record NAME` stores today's schema as a small database, for all later code to open.

Every table gets a row. All the data are invented, and marked as illustrative.
"""

import gzip
import hashlib
import json
import lzma
import sys
from datetime import date, time

from benchmarks.scratch import scratch_installation
from tests.releases.answers import api_answers
from tests.releases.stored import OWN, TOKEN

OWN_HEADINGS = "fishery,taxon,Maximum age,Areal overlap\nLine,Ling,1,3\nLine,Mérou brun,2,2\nLine,Common ling,2,1\n"
EVIDENCE = """\
fishery,stock,attribute,value,weight,quality,note
Trawl,Skate,Maximum size,160,3,2,Invented “survey” – 1998
Trawl,Skate,Areal overlap,80,,4,
"""


def _enter_scores(team):
    from riskscoring.models import FisheryCorrelation
    from tests.assessments.test_layout_page import confirm
    from tests.support.team import SCORES

    team.import_files(SCORES)
    team.import_files(OWN_HEADINGS, query="?means:taxon=stock")
    team.import_files(EVIDENCE)
    url = team.preview("stock,fishery,Class\nWolffish,Line,2\n")
    team.lay_out(url, {"t0-role-2": "score", "t0-of-2": "Maximum age"})
    confirm(team, url)
    first, second = team.assessment.fisheries.order_by("id")
    FisheryCorrelation.objects.create(first=first, second=second, value=0.25)
    herring = team.assessment.stocks.get(name="Herring")
    team.reviewer.post(team.url("psa:stock-confirm", herring.pk))
    team.analyst.post(team.url("psa:stock-delete", team.assessment.stocks.get(name="Mérou brun").pk))
    team.analyst.post("/species/merge/", {"duplicate": "Common ling", "kept": "Ling"})


def _enter_web(team):
    from assessments.models import Species, Stressor
    from tests.support.samples import SAMPLES

    web = team.add_web()
    team.import_files(SAMPLES["communities"].text, kind="communities", target=web)
    group = team.assessment.stressor_groups.create(name="Climate")
    group.members.create(stressor=Stressor.objects.get(name="Warming"))
    ling = Species.objects.get(name="Ling")
    team.assessment.species_links.create(species=ling, method_key="foodweb", target=str(web.pk), subject="seal")
    team.analyst.post(team.url("webs:copy", web.pk), {"name": "What if"})
    team.add_web_option(web, cost=5, reported=True)


def _map_a_sea(team):
    """After the report, which its maps would make large."""
    from foodwebs.models import Web

    sea = team.add_sea()
    sea.webs.create(web=Web.objects.first())
    for layer, name in zip(sea.ranges.exclude(name="Krill")[:3], ("Herring", "Skate", "Ling"), strict=True):
        layer.name = name
        layer.save()
    team.run("map", sea.pk)


def _look_up_life_history(team):
    from riskscoring.life_history.pasting import store_matches
    from riskscoring.models import DirectionAnswer, DoubtAnswer, FishBaseDownload
    from tests.support.life_history import accept, install

    install()
    FishBaseDownload.objects.create(status="cancelled")
    herring = team.assessment.stocks.get(name="Herring")
    store_matches(team.assessment, {herring.species_id: "Gadus morhua"})
    accept(team, "Accept all")
    DoubtAnswer.objects.create(stock=herring, attribute=herring.scores.first().attribute, question="So old?")
    DirectionAnswer.objects.create(fishery=herring.fishery)


def _cite_sources(team):
    from assessments.kit.references import Reference
    from assessments.models.content import Blob
    from foodwebs.models import Exposure, Link
    from riskscoring.evidence import cite

    score = team.assessment.stocks.first().scores.first()
    survey = Reference(name="Survey 1998", title="An invented survey")
    source = cite(team.assessment, survey, [(score.stock_id, score.attribute_id)], page="4")
    attached = {"name": "notes.txt", "size": 8, "blob": Blob.of(b"Invented").keep()}
    source.files.create(**attached)
    score.stock.files.create(attribute=score.attribute, given_for=score.stock.citations.get().given_for, **attached)
    for model in (Link, Exposure):
        model.objects.first().citations.create(source=source)


def _ask_experts(team):
    """One round is decided, and a second is open."""
    from riskscoring.models.experts import Briefing
    from tests.riskscoring.test_experts import accept_all
    from tests.support.panels import Asked

    asked = Asked(team, is_open=False)
    stock_id, attribute_id = asked.place("Ling", "Areal overlap")
    Briefing.objects.create(panel=asked.panel, stock_id=stock_id, attribute_id=attribute_id, text="Invented logbooks")
    asked.do(open=1)
    asked.everyone("Ling", "Areal overlap", 1, (2, 3, 0), 3)
    asked.do(close=1)
    accept_all(asked)
    asked.do(open=2)


def _try_options(team):
    from riskscoring.models import BeyondReach
    from tests.support.options import add_option

    add_option(team, "Both", changes=[], combines=[add_option(team, cost=30).pk], reported=True)
    BeyondReach.objects.create(attribute=team.assessment.attributes.get(name="Schooling"))


def _write_the_report(team):
    from assessments.models import Agency, ReportJob
    from tests.assessments.test_reports import write
    from tests.support.reports import picture

    Agency.objects.create(name="An invented agency", logo=picture(), paper="letter")
    write(team, title="Illustrative report", number="R-1", discussion="*Invented* words [@Survey 1998, p. 4].")
    ReportJob.objects.create(assessment=team.assessment, extension="pdf", status="cancelled")


def _question_a_score(team, reassessment):
    from django.urls import reverse

    run = reassessment.runs.get(method_key="psa")
    team.reviewer.post(reverse("question-ask", args=[run.pk, 0]), {"part": "Maximum age", "text": "From where?"})
    question = team.assessment.questions.get()
    question.replies.create(text="The survey.", author="analyst", user=team.users["analyst"], state="answered")


def _publish(team, reassessment):
    """Closed by a ban, and public again since that was lifted."""
    from assessments.publishing import deciding

    owner = team.assessment.memberships.get(role="owner")
    deciding.publish(owner, reassessment)
    for forbidden in (True, False):
        deciding.set_forbidden(team.users["outsider"], forbidden)
    deciding.publish(owner, reassessment)


def _leave_work_waiting(team):
    """As an upgrade may find it. The scenarios come after the report, which they would make large."""
    from assessments.imports.work import start_import_step

    predator = team.add_scenarios()["predator"]
    predator.years, predator.replicates = 300, 40
    predator.save()
    team.queue("fox", str(predator.pk))
    team.preview("stock,r,Schooling\nCusk,1,3\n")
    start_import_step(team.assessment.uploads.get(), "", "")


def _fill():
    from django.urls import reverse

    from assessments.models import Token
    from assessments.runs import naming
    from tests.support.team import Team

    team = Team()
    team.assessment.illustrative = True
    team.assessment.save()
    team.assessment.demo_parts.create(method="psa")
    digest = hashlib.sha256(TOKEN.encode()).hexdigest()
    Token.objects.create(user=team.users["owner"], name="For the tests", digest=digest)
    team.users["viewer"].identities.create(issuer="https://login.example.org", subject="illustrative")
    _enter_scores(team)
    # The later run's parts are then stored as differences from this one's.
    naming.rename(team.run(), "Before the survey")
    _enter_web(team)
    _look_up_life_history(team)
    _cite_sources(team)
    _ask_experts(team)
    _try_options(team)
    _write_the_report(team)
    team.users["owner"].first_name = "Head of stocks"
    team.users["owner"].save()
    team.assessment.schedules.create(frequency="yearly", first_date=date(2090, 1, 31), at=time(6), time_zone="UTC")
    reassessment = team.reassess()
    team.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]), {"comment": "Ready."})
    team.reviewer.post(reverse("reassessment-approve", args=[reassessment.pk]))
    reassessment.refresh_from_db()
    _question_a_score(team, reassessment)
    _publish(team, reassessment)
    _map_a_sea(team)
    team.analyst.post(reverse("run-cancel", args=[team.queue().pk]))
    team.owner.post(team.url("bundle-exports"))
    action = team.assessment.stocks.first().history.first().action
    team.assessment.undo_steps.create(action=action, requested_by=team.users["owner"])
    team.work()
    _leave_work_waiting(team)
    return team


def record(folder):
    with scratch_installation() as unwanted_user:
        from django.apps import apps
        from django.conf import settings
        from django.contrib.sessions.models import Session
        from django.db import connection
        from django.test.utils import setup_test_environment

        from assessments.models import Pulse

        unwanted_user.delete()
        setup_test_environment()
        settings.ALLOWED_HOSTS.append("localhost")
        team = _fill()
        bundle = team.owner.get(team.url("bundle-export")).content
        Session.objects.all().delete()
        ours = [model for model in apps.get_models() if not model.__module__.startswith(("django.", "axes."))]
        empty = [model._meta.label for model in ours if model is not Pulse and not model.objects.exists()]
        assert not empty, f"Give these a row: {empty}"

        copy = settings.DATA_FOLDER / "copy.sqlite3"
        connection.cursor().execute("VACUUM INTO %s", [str(copy)])
        answers = api_answers()
        folder.mkdir(parents=True)
        (folder / "backup.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))
        (folder / "data.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode()))
        (folder / "illustrative-bundle.zip").write_bytes(bundle)


if __name__ == "__main__":
    record(OWN / sys.argv[1])
