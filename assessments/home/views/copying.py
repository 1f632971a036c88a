from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from assessments.home import copying
from assessments.home.forms import CopyForm
from assessments.kit.problems import InputError
from assessments.web.access import member_of, user_of
from assessments.web.pages import posted, show


def start_from(request: HttpRequest, assessment_id: int) -> HttpResponse:
    """Open to every member, as a bundle is: it changes nothing here."""
    member = member_of(request, assessment_id)
    source = member.assessment
    form = CopyForm(posted(request), source)
    if form.is_valid():
        try:
            copy = copying.start_from(source, user_of(request), **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"Started from “{source.name}”. Change what no longer holds, then reassess.")
            return redirect(copy)
    return show(request, member, "assessments/start_from.html", {"form": form})
