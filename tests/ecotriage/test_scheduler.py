"""A schedule fired by real beats."""

import email.policy
import re
import subprocess
import sys
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.launched import Launched
from tests.support.pages import csv_rows, pdf_text
from tests.support.services import wait_for
from tests.support.team import SCORES

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def site(tmp_path_factory, empty_database):
    with Launched(tmp_path_factory.mktemp("site"), database=empty_database, ECOTRIAGE_TICK_SECONDS="0.3") as server:
        visitor = server.administrator()
        visitor.submit("/accounts/details/", email="admin@example.org")
        yield server, visitor


def test_with_two_beats_a_schedule_fires_once_and_reports_a_change_of_category(site):
    server, visitor = site
    with ExitStack() as second:
        for role in ("beat", "housekeeping"):
            command = [sys.executable, "-m", "ecotriage.child", role]
            environment = server.environment | {"ECOTRIAGE_URL": server.address}
            second.enter_context(subprocess.Popen(command, env=environment, stdin=subprocess.PIPE))
        home = visitor.submit("/assessments/new/", name="Shelf")
        visitor.confirm_import(home, SCORES)
        visitor.result_of(visitor.submit(f"{home}reassessments/start/"))
        visitor.confirm_import(home, "fishery,stock,Maximum age,Areal overlap\nLine,Ling,1,3\n")

        due = datetime.now(UTC) + timedelta(seconds=4)
        visitor.submit(
            f"{home}reassessments/schedules/new/",
            frequency="daily",
            first_date=f"{due:%F}",
            at=f"{due:%T}",
            time_zone="UTC",
        )

        def mails():
            files = [path.read_bytes() for path in server.folder.glob("data/mail/*")]
            return [content for content in files if b"from medium to high" in content and content.endswith(b"-\n")]

        message = email.message_from_bytes(wait_for(mails, "the mail")[0], policy=email.policy.default)
    assert message["To"] == "admin@example.org" and "1 finding changed category" in message["Subject"]
    page = re.search(rf"{server.address}(\S+)", message.get_content())[1]
    assert "Ling (Line), from medium to high" in pdf_text(visitor.fetch(f"{page}report.pdf"))
    assert csv_rows(visitor.fetch(f"{page}findings.csv"))[3]["previous_category"] == "medium"
    assert server.sql("SELECT count(*) FROM assessments_reassessment WHERE due_at IS NOT NULL") == [(1,)]
    assert len(mails()) == 1
