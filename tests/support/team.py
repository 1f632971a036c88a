"""One assessment with a person in every role, and someone outside it."""

from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse

from assessments.models import Assessment, Run, Token
from assessments.models.tracking import acting
from assessments.runs.execution import execute
from assessments.runs.kinds import JOBS
from maps import demo as sea
from simulations import demo
from simulations.method import KINDS
from tests.support.pages import button_of, fields_of, submit, text_of, uploaded

ROLES = ("owner", "analyst", "reviewer", "viewer")
SCORES = """\
fishery,stock,Maximum age,Fecundity,Age at maturity,Areal overlap,Schooling,Morphology
Trawl,Skate,1,1,1,3,2,3
Trawl,Herring,3,3,3,1,2,1
Line,Skate,1,1,1,2,1,1
Line,Ling,2,2,,2,2,2
"""
WEB = """\
prey,predator,diet
Krill,Herring,0.9
Krill,Skate,0.05
Herring,Skate,0.5
Herring,Ling,1
Ling,Seal,
"""
EXPOSURES = "species,Warming,Fishing\nKrill,p,\nHerring,,m\nSkate,b,m\nLing,,\nSeal,,\n"


class Team:
    """Each role, `outsider` and `stranger` is a client. The outsider is an administrator: that must not be enough."""

    def __init__(self):
        with acting(None):
            self.assessment = Assessment.objects.create(name="Shelf")
        self.users, self.stranger = {}, Client()
        for name in (*ROLES, "outsider"):
            self.users[name] = user = User.objects.create(
                username=name, email=f"{name}@example.org", is_staff=name == "outsider", is_superuser=name == "outsider"
            )
            if name in ROLES:
                self.assessment.memberships.create(user=user, role=name)
            setattr(self, name, Client())
            getattr(self, name).force_login(user)

    def url(self, name, *arguments):
        return reverse(name, args=[self.assessment.pk, *arguments])

    def preview(self, *files, kind="scores", target=None):
        """The address of the preview of these files."""
        first, *others = map(uploaded, files)
        response = self.analyst.post(
            self.url("import", kind) + (f"?for={target.pk}" if target else ""), {"first": first, "others": others}
        )
        assert response.status_code == 302, text_of(response)
        return response.url

    def work(self):
        """Do all that the workers would."""
        while jobs := [job for model in JOBS for job in model.ready()]:
            for job in jobs:
                execute(job.pk, job.kind)

    def settled(self, response):
        """What the browser ends on, if a step of an import went to a worker."""
        if response.status_code == 302 and "/steps/" in response.url:
            self.work()
            return self.analyst.get(response.url)
        return response

    def lay_out(self, url, changes=None, press=""):
        """Change a preview's controls, or press the button that starts with these words. Returns the new preview."""
        page = self.settled(self.analyst.get(url))
        data = fields_of(page) | (changes or {}) | (button_of(page, press) if press else {})
        data = {name: value for name, value in data.items() if value is not None and name != "download"}
        response = self.analyst.post(f"{url.partition('?')[0]}layout/", data)
        assert response.status_code == 302, text_of(response)
        return self.settled(self.analyst.get(response.url))

    def import_files(self, *files, kind="scores", query="", target=None):
        url = self.preview(*files, kind=kind, target=target) + query
        response = self.settled(submit(self.analyst, url, page=self.settled(self.analyst.get(url))))
        assert response.status_code == 302, text_of(response)

    def reassess(self):
        self.analyst.post(self.url("reassessment-start"))
        self.work()
        reassessment = self.assessment.reassessments.first()
        assert reassessment.status == "succeeded", reassessment.message
        return reassessment

    def script(self, name):
        """A client of the API, with this person's token."""
        return Client(headers={"Authorization": f"Bearer {Token.issue(self.users[name], 'Test')}"})

    def add_web(self, name="Bay"):
        self.import_files(WEB, kind="web", query=f"?name={name}")
        web = self.assessment.webs.get(name=name)
        self.import_files(EXPOSURES, kind="exposures", target=web)
        return web

    def add_web_option(self, web, name="Spare the skate", stressor="Fishing", species=("Skate",), **details):
        change = {"stressor": stressor, "species": species, "reason": "A closed area."}
        body = {"method": "foodweb-options", "target": str(web.pk), "name": name, "changes": [change]} | details
        made = self.script("analyst").post(
            f"/api/v1/assessments/{self.assessment.pk}/options", body, "application/json"
        )
        assert made.status_code == 201, made.content
        return self.assessment.options.get(pk=made.json()["id"])

    def add_scenarios(self):
        with acting(None):
            return {kind: demo.load(method.form, self.assessment) for kind, method in KINDS.items()}

    def add_sea(self):
        """The demo's, with its options and without a web."""
        with acting(None):
            study = sea.add_sea(self.assessment)
            sea.add_options(study)
            return study

    def queue(self, method="psa", target=""):
        response = self.analyst.post(self.url("run-start", method), {"target": target}, follow=True)
        assert response.request["PATH_INFO"].startswith("/runs/"), text_of(response)
        return response.context["run"]

    def run(self, method="psa", target=""):
        run = self.queue(method, target)
        execute(run.pk)
        run = Run.objects.get(pk=run.pk)
        assert run.status == "succeeded", run.message
        return run

    def make_staff(self):
        User.objects.update(is_staff=True, is_superuser=True)
