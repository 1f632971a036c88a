from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.forms import BundleForm
from assessments.bundle.importing import import_bundle
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError
from assessments.web.access import member_of, user_of
from assessments.web.pages import download, posted


def export(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id).assessment
    return download(export_bundle(assessment), "application/zip", assessment.name, "bundle", extension="zip")


def receive(request: HttpRequest) -> HttpResponse:
    form = BundleForm(posted(request), request.FILES or None)
    if form.is_valid():
        name, content = form.cleaned_data["bundle"][0]
        try:
            assessment = import_bundle(Bundle(name, content), user_of(request))
        except InputError as error:
            form.add_error("bundle", str(error))
        else:
            paused = " Its schedules are paused." if assessment.schedules.exists() else ""
            messages.success(request, f"Imported, with {counted(assessment.runs.count(), 'run')}.{paused}")
            return redirect(assessment)
    return render(request, "assessments/bundle.html", {"form": form})
