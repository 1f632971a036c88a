"""The administrator's page for installing FishBase and FAO's list."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from assessments.kit.problems import InputError, Remarks
from assessments.kit.tabular.source import Source
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import require_administrator, user_of
from riskscoring.forms.fishbase import AsfisForm, DownloadForm, TablesForm
from riskscoring.life_history import library
from riskscoring.models import FishBaseDownload, ReferenceData
from riskscoring.traits.lists import read_asfis
from riskscoring.traits.tables import LAYOUTS, read_folder, read_tables

_FORMS: dict[str, type[forms.Form]] = {"download": DownloadForm, "tables": TablesForm, "asfis": AsfisForm}


def fishbase(request: HttpRequest) -> HttpResponse:
    require_administrator(request)
    job = FishBaseDownload.objects.first()
    if job and request.headers.get("HX-Request"):
        return progress_part(request, job)
    action = request.POST.get("action", "")
    back = _way_back(request)
    shown = {name: form_class(prefix=name) for name, form_class in _FORMS.items()}
    if action in _FORMS:
        form = shown[action] = _FORMS[action](request.POST, request.FILES, prefix=action)
        try:
            if form.is_valid():
                _install(request, form)
                is_done = isinstance(form, TablesForm)
                return redirect(back if back and is_done else request.get_full_path())
        except InputError as error:
            for problem in error.problems[:10]:
                form.add_error(None, str(problem))
            form.add_error(None, "Nothing was changed.")
    elif action == "cancel":
        if job:
            queue.cancel(job, user_of(request))
        return redirect("psa:fishbase")
    elif request.POST.get("remove") in (ReferenceData.FISHBASE, ReferenceData.ASFIS):
        library.remove(request.POST["remove"])
        messages.success(request, "Removed it. Scores that were accepted from it stay as they are.")
        return redirect("psa:fishbase")
    installed = list(ReferenceData.objects.defer("content").select_related("installed_by"))
    in_use = {each.kind: each for each in installed if each.in_use}
    is_news = job and not (ReferenceData.FISHBASE in in_use and in_use["fishbase"].installed_at > job.created_at)
    context = {
        "forms": shown,
        "back": back,
        "in_use": in_use,
        "installed": sorted(installed, key=lambda each: not each.in_use)[:12],
        "address": settings.FISHBASE_URL,
        "needed": [name for name, layout in LAYOUTS.items() if layout.needed],
    }
    if job and (job.is_active or is_news):
        context |= progress_context(job)
    return render(request, "riskscoring/fishbase.html", context)


def _way_back(request: HttpRequest) -> str:
    """The page here that sent the administrator to get FishBase, if one did."""
    path = request.GET.get("next", "")
    return path if path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None) else ""


def _install(request: HttpRequest, form: forms.Form) -> None:
    given, user = form.cleaned_data, user_of(request)
    if isinstance(form, DownloadForm):
        if not settings.FISHBASE_URL:
            raise InputError("Downloading is turned off here, since ECOTRIAGE_FISHBASE_URL is blank.")
        library.start_download(given["release"], user)
        return
    if isinstance(form, AsfisForm):
        [(name, content)] = given["file"]
        remarks = Remarks()
        data = library.packed_asfis(read_asfis(Source(name, content), remarks), f"Uploaded as {name}")
        for warning in remarks.warnings[:10]:
            messages.warning(request, str(warning))
    elif given["folder"]:
        data = library.packed_fishbase(read_folder(given["folder"]), given["release"], f"Read from {given['folder']}")
    else:
        data = library.packed_fishbase(read_tables(given["uploads"]), given["release"], "Uploaded")
    library.install(data, user)
    messages.success(request, f"Installed {data}: {data.summary}.")
