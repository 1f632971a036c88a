"""What an installation answers about its data. `python -m tests.releases.answers` prints it, after opening every page.

It is a program of its own, since it needs a Django that is set up on that installation's database.
"""

import hashlib
import json
import os

from tests.releases.stored import TOKEN

ROWS_KEPT = 300


def fetch(client, path):
    response = client.get(path)
    assert response.status_code == 200, path
    return response


def do_waiting_work():
    from assessments.runs.execution import execute
    from assessments.runs.kinds import JOBS

    for model in JOBS:
        for job in model.ready():
            execute(job.pk, job.kind)


def _new_findings(script, assessment_path):
    started = script.post(f"/api/v1/{assessment_path}/runs", {"method": "psa"}, content_type="application/json")
    do_waiting_work()
    findings = fetch(script, f"/api/v1/runs/{started.json()['id']}/results").json()["findings"]
    return [[each["name"], each["category"], each["value"]] for each in findings]


def api_answers():
    """By path. It ends by running PSA again, so give it a copy of any database that matters."""
    from django.test import Client

    script = Client(headers={"Authorization": f"Bearer {TOKEN}", "Host": "localhost"})

    def ask(path):
        return fetch(script, f"/api/v1/{path}").json()

    found, assessment_paths = {}, []
    for assessment in ask("assessments"):
        path = f"assessments/{assessment['id']}"
        assessment_paths.append(path)
        found[path] = assessment
        found[f"{path}/scores"] = {
            f"{score['fishery']}|{score['stock']}|{score['attribute']}": score | {"stamp": ""}
            for score in ask(f"{path}/scores")
        }
        for run in ask(f"{path}/runs"):
            run_path = f"runs/{run['id']}"
            if run["status"] == "succeeded":
                first_table = ask(f"{run_path}/results")["tables"][0]
                run["first table"] = ask(f"{run_path}/tables/{first_table}")["rows"][:ROWS_KEPT]
            found[run_path] = run
        for reassessment in ask(f"{path}/reassessments"):
            report = fetch(script, f"/api/v1/reassessments/{reassessment['id']}/report.pdf").content
            found[f"reassessments/{reassessment['id']}"] = [reassessment["review"], hashlib.sha256(report).hexdigest()]
    for path in assessment_paths:
        found[f"{path}/again"] = _new_findings(script, path)
    return found


def open_everything():
    """Stored bytes that are unchanged must also still be understood."""
    from django.test import Client

    from assessments.models import Assessment, Token
    from assessments.runs.kinds import JOBS

    browser = Client(headers={"Host": "localhost"})
    browser.force_login(Token.user_of(TOKEN), "django.contrib.auth.backends.ModelBackend")
    for assessment in Assessment.objects.all():
        for page in ("", "history/", "species/", "reassessments/"):
            fetch(browser, assessment.get_absolute_url() + page)
        for reassessment in assessment.reassessments.all():
            fetch(browser, reassessment.get_absolute_url())
            fetch(browser, f"{reassessment.get_absolute_url()}findings.csv")
        for run in assessment.runs.succeeded():
            assert run.analysis.digest(run.inputs()) == run.inputs_hash, f"the inputs of {run}"
            assert len(run.analysis.findings(run.inputs(), run.result())) == run.findings.count()
            for section in run.outline().sections:
                fetch(browser, f"{run.get_absolute_url()}?section={section.key}")
    for model in JOBS:
        assert not model.objects.active().exists(), f"a waiting {model.kind} was not taken up"
        assert not model.objects.filter(failure="fault").exists(), f"a waiting {model.kind} failed"


def main():
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "ecotriage.settings"
    django.setup()
    answers = api_answers()
    open_everything()
    print(json.dumps(answers))


if __name__ == "__main__":
    main()
