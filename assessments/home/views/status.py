"""How the installation is doing. It names no assessment, since an administrator need not be a member."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from assessments.models import Notice, Pulse, Run, Status
from assessments.runs.kinds import JOBS
from assessments.web.access import require_administrator

WORKERS = {"runs": "No worker is taking runs.", "housekeeping": "No housekeeping worker is running."}


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        Run.objects.exists()
    except Error:
        return HttpResponse("The database is not ready.\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")


def status(request: HttpRequest) -> HttpResponse:
    require_administrator(request)
    queued, failed = Q(status=Status.QUEUED), Q(status=Status.FAILED, finished_at__gte=timezone.now() - timedelta(1))
    counts = {
        "waiting": Count("id", filter=queued),
        "running": Count("id", filter=Q(status=Status.RUNNING)),
        "failed": Count("id", filter=failed),
        "oldest": Min("created_at", filter=queued),
        "unsent": Count("id", filter=queued & Q(broker_unreachable=True)),
    }
    jobs = [{"kind": model._meta.verbose_name_plural} | model.objects.aggregate(**counts) for model in JOBS]
    late_mail = Notice.objects.filter(mail_at__isnull=False, mail_tries__gt=0).count()
    troubles = [message for queue, message in WORKERS.items() if not Pulse.beats_on(queue)]
    if not Pulse.beats_on(Pulse.TICK):
        troubles.append("The scheduler has not ticked lately, so schedules wait and lost work is not recovered.")
    if any(each["unsent"] for each in jobs):
        troubles.append("The message queue could not be reached. Waiting work starts once it is back.")
    if late_mail:
        troubles.append(f"{late_mail:,} mails could not be sent yet. The housekeeping worker’s log says why.")
    context = {
        "troubles": troubles,
        "jobs": jobs,
        "workers": Pulse.objects.exclude(queue=Pulse.TICK).order_by("queue", "name"),
        "tick": Pulse.objects.filter(queue=Pulse.TICK).first(),
        "facts": [
            ("Database", connection.display_name),
            ("Message queue", "Embedded" if settings.BROKER_FILE else "Redis"),
            ("Mail", "Sent by SMTP" if settings.SENDS_MAIL else "Written to files in the data folder"),
            ("Address in mail", settings.SITE_URL),
            ("Time zone", settings.TIME_ZONE),
        ],
    }
    return render(request, "assessments/status.html", context)
