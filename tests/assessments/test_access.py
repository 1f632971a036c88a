"""Every route, as every kind of person. A route that is not listed here fails the test."""

import uuid
from datetime import date, time

import pytest
from django.contrib import admin
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from assessments.models import ReportText, Run, Species, Stressor
from assessments.models.content import Blob
from riskscoring.models import BeyondReach, Stock
from tests.support.options import add_option
from tests.support.pages import text_of, uploaded
from tests.support.panels import stored_panel
from tests.support.team import ROLES, SCORES

VIEW, EDIT, OWN, JUDGE = ROLES, ROLES[:2], ROLES[:1], ("owner", "reviewer")
PUBLIC = {"health", "login", "welcome", "password-reset", "password_reset_confirm", "api:openapi-json", "api:api-root"}
PUBLIC |= {"sign-on", "sign-on-done", "sign-in-link", "admin-sign-in"}
ADMINISTRATORS = {"status": "get", "people": "get", "invite-again": "post", "sign-on-disconnect": "post"}
ADMINISTRATORS |= {"psa:fishbase": "get", "agency": "get"}
PUBLIC |= {"public", "public-file"}
ADMINISTRATORS |= {"publishing-rule": "post"}
SIGNED_IN = {
    "sign-on-connect",
    "home", "logout", "password-change", "assessment-new", "account-details", "tokens", "token-revoke", "help",
    "bundle-import-job",
    "bundle-import", "notices-dismiss", "species-merge", "api:list_assessments", "api:create_assessment",
    *(f"{kind}-{page}" for kind in ("species", "stressor") for page in ("list", "new", "edit")),
}  # fmt: skip
# All that an expert may open of an assessment, and no other member may.
EXPERTS = {"psa:answers": "get", "psa:answers-save": "post", "psa:answers-workbook": "get"}
# Who may GET, and who may POST. None means that the route does not take that method, or changes nothing by it.
MEMBERS = {
    "assessment": (VIEW, None), "assessment-edit": (OWN, OWN), "members": (VIEW, OWN), "member-change": (None, OWN),
    "runs": (VIEW, None), "run-start": (None, EDIT), "import": (EDIT, EDIT), "import-preview": (EDIT, EDIT),
    "run": (VIEW, None), "run-progress": (VIEW, None), "run-freshness": (VIEW, None), "run-cancel": (None, EDIT),
    "run-retry": (None, EDIT), "run-pdf": (VIEW, None), "run-sheet": (VIEW, None), "run-table": (VIEW, None),
    "run-table-sheet": (VIEW, None), "subject": (VIEW, None),
    "import-layout": (None, EDIT),
    "assessment-copy": (VIEW, None),
    "history-undo": (EDIT, EDIT), "history-undo-step": (EDIT, EDIT), "run-name": (None, EDIT),
    "import-step": (EDIT, EDIT), "assessment-archive": (None, OWN), "assessment-pdf": (VIEW, None),
    "bundle-exports": (VIEW, VIEW), "bundle-export-job": (VIEW, VIEW), "bundle-file": (VIEW, None),
    "bundle-export": (VIEW, None), "profiles": (VIEW, None), "profiles-sheet": (VIEW, None),
    "first-species": (VIEW, None), "profile": (VIEW, EDIT), "species-unlink": (None, EDIT), "timeline": (VIEW, None),
    "compare": (VIEW, None), "compare-sheet": (VIEW, None), "history": (VIEW, None), "history-of": (VIEW, None),
    "history-action": (VIEW, None), "history-restore": (None, EDIT), "unreviewed": (VIEW, None),
    "schedule-new": (EDIT, EDIT), "schedule": (EDIT, EDIT), "schedule-dates": (EDIT, None),
    "schedule-change": (None, EDIT), "reassessments": (VIEW, None), "reassessment-start": (None, EDIT),
    "reassessment": (VIEW, None), "reassessment-progress": (VIEW, None), "reassessment-cancel": (None, EDIT),
    "reassessment-pdf": (VIEW, None), "reassessment-sheet": (VIEW, None), "reassessment-table": (VIEW, None),
    "reassessment-table-sheet": (VIEW, None), "reassessment-submit": (None, EDIT),
    "reassessment-approve": (None, JUDGE), "reassessment-return": (None, JUDGE),
    "since-approval": (VIEW, None), "psa:stocks-change": (None, EDIT), "psa:stock-confirm": (None, ROLES[:3]),
    "psa:stock-preview": (None, EDIT), "psa:stock-new-preview": (None, EDIT), "psa:stocks-fill": (EDIT, EDIT),
    "questions": (VIEW, None), "question": (VIEW, None), "question-ask": (None, JUDGE),
    "question-answer": (None, EDIT), "question-reopen": (None, JUDGE), "question-withdraw": (None, JUDGE),
    "publish": (OWN, OWN), "publish-preview": (OWN, None), "publish-preview-file": (OWN, None),
    "publish-withdraw": (None, OWN), "run-figure": (VIEW, None), "run-figure-file": (VIEW, None),
    "subject-figure": (VIEW, None), "subject-figure-file": (VIEW, None), "compare-figure": (VIEW, None),
    "compare-figure-file": (VIEW, None),
    "report-text": (VIEW, EDIT), "report-preview": (None, EDIT), "report-job": (VIEW, VIEW),
    "report-file": (VIEW, None), "run-docx": (VIEW, None), "reassessment-docx": (VIEW, None),
    "assessment-docx": (VIEW, None),
    "psa:fisheries-settle": (None, EDIT),
    "options": (VIEW, EDIT), "option": (VIEW, None), "option-new": (EDIT, EDIT), "option-details": (EDIT, EDIT),
    "option-delete": (None, EDIT), "psa:option-add": (None, EDIT), "psa:option-stocks": (None, EDIT),
    "psa:option-preview": (None, EDIT), "psa:option-remove": (None, EDIT), "psa:option-change": (EDIT, EDIT),
    "psa:what-if": (EDIT, EDIT), "psa:levers": (VIEW, EDIT), "psa:levers-sheet": (VIEW, None),
    "psa:levers-option": (None, EDIT),
    "sources": (VIEW, EDIT), "source-new": (EDIT, EDIT), "source": (VIEW, EDIT), "source-remove": (None, EDIT),
    "sources-remove-unused": (None, EDIT), "source-merge": (None, EDIT), "source-attach": (None, EDIT),
    "source-file": (VIEW, EDIT), "psa:evidence": (VIEW, EDIT), "psa:score-evidence": (VIEW, EDIT),
    "psa:score-evidence-attach": (None, EDIT), "psa:score-file": (VIEW, EDIT), "webs:node-sources": (VIEW, EDIT),
    "psa:stocks": (VIEW, None), "psa:stock-new": (EDIT, EDIT), "psa:stock": (VIEW, EDIT),
    "psa:stock-delete": (None, EDIT), "psa:export": (VIEW, None), "psa:grid": (VIEW, None),
    "psa:grid-save": (None, EDIT), "psa:scheme": (VIEW, None), "psa:scheme-file": (VIEW, None),
    "psa:scheme-details": (EDIT, EDIT), "psa:scheme-replace": (EDIT, EDIT), "psa:attribute-new": (EDIT, EDIT),
    "psa:attribute": (EDIT, EDIT), "psa:attribute-delete": (None, EDIT), "psa:rule": (VIEW, None),
    "psa:settings": (VIEW, EDIT), "psa:fisheries": (VIEW, EDIT), "psa:lookup": (VIEW, None),
    "psa:lookup-sheet": (VIEW, None),
    "psa:stocks-paste": (EDIT, EDIT), "psa:stocks-names": (VIEW, EDIT), "psa:stocks-proposals": (VIEW, None),
    "psa:stocks-accept": (None, EDIT), "psa:stocks-hint": (VIEW, None), "psa:stock-proposals": (VIEW, None),
    "psa:stock-accept": (None, EDIT), "psa:stocks-doubts": (VIEW, EDIT),
    "psa:panels": (VIEW, None), "psa:panel-new": (EDIT, EDIT), "psa:panel": (VIEW, EDIT),
    "psa:panel-change": (None, EDIT), "psa:panel-evidence": (VIEW, EDIT), "psa:panel-workbook": (EDIT, EDIT),
    "psa:round": (VIEW, EDIT), "psa:round-sheet": (VIEW, None),
    "webs:list": (VIEW, None), "webs:new": (EDIT, EDIT), "webs:group-new": (EDIT, EDIT), "webs:group": (EDIT, EDIT),
    "webs:web": (VIEW, EDIT), "webs:picture": (VIEW, None), "webs:settings": (VIEW, EDIT), "webs:copy": (EDIT, EDIT),
    "webs:delete": (None, EDIT), "webs:export": (VIEW, None), "webs:graphml": (VIEW, None), "webs:nodes": (VIEW, None),
    "webs:node": (VIEW, EDIT), "webs:node-remove": (None, EDIT), "webs:exposures": (VIEW, EDIT),
    "webs:tick": (None, EDIT), "webs:node-mark": (None, EDIT), "webs:stressor-remove": (None, EDIT),
    "webs:removal-new": (EDIT, EDIT), "webs:removal": (EDIT, EDIT), "webs:option-without": (None, EDIT),
    "webs:run-picture": (VIEW, None),
    "simulations:cycles": (VIEW, None), "simulations:threats": (VIEW, None), "simulations:new": (EDIT, EDIT),
    "simulations:scenario": (VIEW, EDIT), "simulations:delete": (None, EDIT), "simulations:export": (VIEW, None),
    "simulations:study": (VIEW, EDIT), "simulations:study-delete": (None, EDIT),
    "simulations:studies-export": (VIEW, None),
    "maps:list": (VIEW, None), "maps:study": (VIEW, None), "maps:settings": (VIEW, EDIT), "maps:delete": (None, EDIT),
    "maps:layer": (VIEW, EDIT), "maps:layer-picture": (VIEW, None), "maps:layer-remove": (None, EDIT),
    "maps:sensitivities": (VIEW, None), "maps:sensitivity-save": (None, EDIT), "maps:sensitivities-sheet": (VIEW, None),
    "maps:zones": (VIEW, EDIT), "maps:zone-remove": (None, EDIT), "maps:change-add": (None, EDIT),
    "maps:change-remove": (None, EDIT), "maps:picture": (VIEW, None), "maps:cell-picture": (VIEW, None),
    "maps:geotiff-file": (VIEW, None), "maps:cells-file": (VIEW, None), "maps:zones-divide": (None, EDIT),
}  # fmt: skip


# Each route of the API: its method, who may use it, and a valid body.
_SCORES = {"data": [{"stock": "Ling", "attribute": "Fecundity", "score": 1}], "content_type": "application/json"}
_OPTION = {"data": '{"method": "psa-options", "name": "Ban"}', "content_type": "application/json"}
API = {
    **{
        f"api:{name}": ("get", VIEW, {})
        for name in (
            "get_assessment", "list_runs", "get_run", "get_results", "get_table", "download_table",
            "download_run_report", "list_reassessments", "get_reassessment", "download_reassessment", "list_scores",
            "download_run_word",
        )
    },
    "api:start_run": ("post", EDIT, {"data": {}, "content_type": "application/json"}),
    "api:cancel_run": ("post", EDIT, {}), "api:start_reassessment": ("post", EDIT, {}),
    "api:name_run": ("patch", EDIT, {"data": '{"name": "Spring"}', "content_type": "application/json"}),
    "api:list_options": ("get", VIEW, {}), "api:create_option": ("post", EDIT, _OPTION),
    "api:delete_option": ("delete", EDIT, {}),
    "api:write_scores": ("patch", EDIT, _SCORES),
    "api:import_files": ("post", EDIT, {"data": {"files": uploaded(SCORES)}}),
}  # fmt: skip


def routes(resolver=None, namespace="", parameters=()):
    for entry in (resolver or get_resolver()).url_patterns:
        names = (*parameters, *entry.pattern.converters)
        if not isinstance(entry, URLResolver):
            yield namespace + entry.name, names
        elif entry.namespace != "admin":
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else namespace, names)


def schedule_of(assessment):
    return assessment.schedules.create(frequency="yearly", first_date=date(2030, 1, 1), at=time(6), time_zone="UTC")


@pytest.fixture
def urls(scored):
    """The address of every route, for a person: an import's step is seen only by whoever began it."""
    assessment, reassessment, cancelled = scored.assessment, scored.reassess(), scored.queue()
    Run.objects.filter(pk=cancelled.pk).update(status="cancelled")
    scored.import_files("fishery,stock,Morphology\nLine,Ling,3\n")
    changed = scored.run()
    stock, web, entry = assessment.stocks.first(), scored.add_web(), Stock.history.first()
    scenarios, panel = scored.add_scenarios(), stored_panel(assessment)
    study = {"scenario_id": scenarios["experiments"].pk, "study_id": scenarios["experiments"].studies.first().pk}
    values = {
        "assessment_id": assessment.pk, "membership_id": assessment.memberships.get(role="viewer").pk,
        "run_id": reassessment.runs.get().pk, "method_key": "psa", "kind": "scores", "upload_id": uuid.uuid4(),
        "key": "results", "position": 0, "token": "wrong", "uidb64": "MQ", "layout": "wide", "extension": "csv",
        "stock_id": stock.pk, "attribute_id": assessment.attributes.first().pk, "page": "using", "token_id": 0,
        "web_id": web.pk, "node_id": web.nodes.first().pk, "stressor_id": web.stressors.first().pk, "part": "links",
        "group_id": assessment.stressor_groups.create(name="Climate").pk, "reassessment_id": reassessment.pk,
        "scenario_id": scenarios["series"].pk, "schedule_id": schedule_of(assessment).pk,
        "link_id": assessment.species_links.create(species=stock.species, method_key="foodweb", subject="x").pk,
        "model_name": "riskscoring.stock", "record_id": stock.pk, "entry_id": entry.pk, "action_id": entry.action,
        "question_id": assessment.questions.create(method_key="psa", data_of=reassessment.created_at).pk,
        "user_id": scored.users["viewer"].pk,
        "panel_id": panel.pk, "expert_id": panel.experts.first().pk, "number": 1,
    }  # fmt: skip
    source, file = assessment.sources.create(name="Survey"), {"name": "a.txt", "size": 1, "blob": Blob.of(b"a").keep()}
    values |= {"source_id": source.pk, "file_id": source.files.create(**file).pk}
    of_score = stock.files.create(attribute_id=values["attribute_id"], given_for="score 1", **file)
    of_web = scored.add_web_option(web)
    option = add_option(scored)
    values |= {"option_id": option.pk, "change_id": option.score_changes.first().pk}
    special = {
        "webs:removal-new": {"option_id": of_web.pk},
        "webs:removal": {"option_id": of_web.pk, "removal_id": of_web.removals.get().pk},
        "webs:run-picture": {"run_id": scored.run("foodweb", web.pk).pk},
        **{name: {"method_key": option.method_key} for name in ("options", "option-new")},
        "psa:score-file": {"file_id": of_score.pk},
        **{f"simulations:{name}": {"kind": "series"} for name in ("new", "scenario", "delete")},
        **{f"simulations:{name}": study for name in ("study", "study-delete", "studies-export")},
        **{f"reassessment-table{end}": {"key": "species"} for end in ("", "-sheet")},
        **{f"run-figure{end}": {"key": "psa"} for end in ("", "-file")},
        **{f"subject-figure{end}": {"key": "drivers"} for end in ("", "-file")},
        **{f"compare-figure{end}": {"other_id": changed.pk} for end in ("", "-file")},
        "run-retry": {"run_id": cancelled.pk},
        "species-edit": {"entry_id": Species.objects.first().pk},
        "stressor-edit": {"entry_id": Stressor.objects.create(name="Noise").pk},
    }

    sea = scored.add_sea()
    change = sea.zones.get(name="Outer Bank").changes.get()
    of_sea = {"study_id": sea.pk, "layer_id": change.stressor_id, "zone_id": change.zone_id, "change_id": change.pk}
    of_sea |= {"option_id": change.option_id, "run_id": scored.run("map", sea.pk).pk}
    special |= {name: of_sea for name in MEMBERS if name.startswith("maps:")}

    def addresses(person):
        upload = assessment.uploads.create(user=scored.users[person], kind="scores", files=b"")
        own = values | {"step_id": upload.steps.create(status="cancelled").pk}
        export = assessment.bundle_jobs.create(is_import=False, requested_by=scored.users[person], status="succeeded")
        own["job_id"] = export.pk
        undo = assessment.undo_steps.create(action=entry.action, requested_by=scored.users[person], status="cancelled")
        special["history-undo-step"] = {"step_id": undo.pk}
        made = {"requested_by": scored.users[person], "status": "succeeded", "reassessment": reassessment}
        own["report_id"] = assessment.report_jobs.create(extension="pdf", **made).pk
        found = {}
        for name, parameters in routes():
            arguments = own | special.get(name, {})
            found[name] = reverse(name, kwargs={each: arguments[each] for each in parameters})
        found["profile"] += "?name=Skate"
        found["webs:removal-new"] += f"?stressor={values['stressor_id']}"
        return found

    return {person: addresses(person) for person in scored.users}


def status(client, method, url, **body):
    for value in body["data"].values() if isinstance(body.get("data"), dict) else ():
        value.seek(0)
    with transaction.atomic():
        code = getattr(client, method)(url, **body).status_code
        transaction.set_rollback(True)
    return code


def test_every_route_for_every_person(scored, urls):
    assert set(urls["owner"]) == PUBLIC | SIGNED_IN | {*ADMINISTRATORS, *MEMBERS, *API, *EXPERTS}
    for name, url in urls["owner"].items():
        if name in PUBLIC:
            answers = {"welcome": 302, "api:api-root": 404, "sign-on": 405, "sign-on-done": 404}
            answers |= {"public": 404, "public-file": 404}
            assert status(scored.stranger, "get", url) == answers.get(name, 200), name
        elif name.startswith("api:"):
            # A browser's session is no way into the API.
            method = API.get(name, ["get"])[0]
            assert status(scored.stranger, method, url) == status(scored.owner, method, url) == 401, name
        else:
            assert all(
                send(url).url.startswith(reverse("login")) for send in (scored.stranger.get, scored.stranger.post)
            )

    redirecting = ("sign-on-disconnect", "publishing-rule")
    for name, method in ADMINISTRATORS.items():
        codes = {person: status(getattr(scored, person), method, urls[person][name]) for person in urls}
        assert codes == dict.fromkeys(ROLES, 403) | {"outsider": 302 if name in redirecting else 200}, name

    for name, rules in MEMBERS.items():
        for method, allowed in zip(("get", "post"), rules, strict=True):
            assert status(scored.outsider, method, urls["owner"][name]) in ((404,) if allowed else (404, 405)), name
            for role in ROLES if allowed else ():
                expected = (200, 302, 400) if role in allowed else (403,)
                assert status(getattr(scored, role), method, urls[role][name]) in expected, (name, method, role)

    for name, method in EXPERTS.items():
        codes = {person: status(getattr(scored, person), method, urls[person][name]) for person in urls}
        assert codes == dict.fromkeys(ROLES, 403) | {"outsider": 404}, name

    for name, (method, allowed, body) in API.items():
        for person in urls:
            refusal = 403 if person in ROLES else 404
            expected = (200, 201, 202, 204) if person in allowed else (refusal,)
            assert status(scored.script(person), method, urls[person][name], **body) in expected, (name, person)


def test_an_archived_assessment_can_be_read_but_not_changed(scored, urls):
    scored.owner.post(scored.url("assessment-archive"))
    for name, (_, writers) in MEMBERS.items():
        if writers not in (None, OWN, VIEW) or name == "assessment-edit":
            assert status(scored.owner, "post", urls["owner"][name]) == 403, name
    for name, (method, allowed, body) in API.items():
        assert status(scored.script("owner"), method, urls["owner"][name], **body) == (403 if allowed == EDIT else 200)
    assert "is archived" in text_of(scored.viewer.get(scored.url("assessment")))
    assert [len(scored.viewer.get(url).context["rows"]) for url in ("/", "/?archived")] == [0, 1]
    scored.owner.post(scored.url("assessment-archive"), {"undo": ""})
    assert scored.analyst.get(scored.url("psa:stock-new")).status_code == 200


def test_lists_show_an_outsider_nothing(scored):
    scored.run()
    assert "Shelf" in text_of(scored.viewer.get("/")) and "Shelf" not in text_of(scored.outsider.get("/"))


def test_the_admin_shows_records_to_members_only(scored):
    scored.reassess().publications.create(published_by=scored.users["owner"])
    schedule_of(scored.assessment)
    scored.add_web_option(scored.add_web())
    scored.add_scenarios()
    stored_panel(scored.assessment)
    scored.assessment.sources.create(name="Survey")
    scored.assessment.questions.create(method_key="psa", name="Ling", data_of=scored.assessment.created_at)
    add_option(scored)
    BeyondReach.objects.create(attribute=scored.assessment.attributes.last())
    ReportText.objects.create(assessment=scored.assessment)
    scored.add_sea()
    scored.make_staff()
    ours = [model for model in admin.site._registry if model._meta.app_label not in ("auth", "axes")]
    for model in set(ours) - {Species, Stressor}:
        route, record = f"admin:{model._meta.app_label}_{model._meta.model_name}", model.objects.first()
        listing = reverse(f"{route}_changelist")
        assert scored.viewer.get(listing).context["cl"].result_count > 0, model
        assert scored.viewer.get(listing, {"q": "zebra"}).context["cl"].result_count == 0
        assert scored.outsider.get(listing).context["cl"].result_count == 0
        assert "Shelf" not in text_of(scored.outsider.get(listing)) and "Trawl" not in text_of(
            scored.outsider.get(listing)
        )
        for page in ("change", "history", "delete"):
            url = reverse(f"{route}_{page}", args=[record.pk])
            assert scored.outsider.get(url).status_code == scored.outsider.post(url).status_code == 404, url
            assert scored.owner.get(url).status_code == (403 if page == "delete" else 200), url


def test_the_admin_does_not_say_whose_stocks_use_a_species(scored):
    scored.import_files("stock,species,r,Schooling\nSecret bank,Cod,1,1\n")
    Species.objects.filter(name="Cod").update(common=True)
    page = text_of(
        scored.outsider.get(reverse("admin:assessments_species_delete", args=[Species.objects.get(name="Cod").pk]))
    )
    assert "protected" in page and "Secret bank" not in page
