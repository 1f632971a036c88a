"""What people type stays text, wherever it ends up."""

import io

import openpyxl
from django.contrib.auth.models import User
from django.core import mail
from django.urls import reverse

from assessments.reassessments import notifying
from tests.support.crawl import crawl
from tests.support.pages import csv_rows, pdf_text, submit
from tests.support.reports import word_text
from tests.support.team import EXPOSURES, WEB

HOSTILE = "=<script>alert(1)</script> #panic() $x$"


def test_on_every_page_chart_report_sheet_mail_and_file_name(team):
    User.objects.update(first_name=HOSTILE)
    submit(team.owner, team.url("assessment-edit"), name=f'{HOSTILE}"\r\nX: y', description=HOSTILE)
    rows = "".join(f"{HOSTILE}{n},{HOSTILE},{n},3,{HOSTILE},5\n" for n in (1, 2, 3))
    team.import_files(f"fishery,stock,r,Schooling,r note,r quality\n{rows}")
    team.import_files(WEB.replace("Herring", HOSTILE), kind="web", query="?name=<script>alert(1)</script>")
    exposures = EXPOSURES.replace("Herring", HOSTILE).replace("Fishing", HOSTILE)
    team.import_files(exposures, kind="exposures", target=team.assessment.webs.get())
    threat = {"stressor-0": HOSTILE, "growth_loss-0": "0.2", "growth": "0.5", "harvest": "0.1", "capacity": "100"}
    assert submit(team.owner, team.url("simulations:new", "population"), threat, name=HOSTILE, species=HOSTILE).url
    team.run()
    team.import_files(f"fishery,stock,r,Schooling\n{HOSTILE}1,{HOSTILE},3,1\n")
    reassessment = team.reassess()
    team.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]), {"comment": HOSTILE})

    def visit(url):
        response = team.owner.get(url, follow=True)
        assert response.status_code in (200, 403), url
        kind, content = response["Content-Type"], response.content
        assert "default-src 'self';" in response["Content-Security-Policy"]
        assert "script-src" not in response["Content-Security-Policy"]
        assert not set("<>\r\n#$") & set(response.get("Content-Disposition", "")), url
        if "html" in kind:
            assert b"<script>" not in content, url
            return content.decode()
        if "pdf" in kind:
            assert "#panic() $x$" in pdf_text(content), url
        elif "wordprocessing" in kind:
            assert HOSTILE in word_text(content), url
        elif "csv" in kind:
            assert not any(cell.startswith("=") for row in csv_rows(content) for cell in (*row, *row.values())), url
        elif "spreadsheet" in kind:
            sheet = openpyxl.load_workbook(io.BytesIO(content)).active
            assert "f" not in {cell.data_type for row in sheet for cell in row}, url

    visited = crawl(visit, "/", links="href|hx-get")
    assert visited >= {"compare", "timeline", "profile", "history-of", "webs:picture", "reassessment-pdf", "run-sheet"}
    notifying.send_mail()
    assert mail.outbox and all(each.message()["X"] is None and each.content_subtype == "plain" for each in mail.outbox)
