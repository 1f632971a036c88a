"""The owner's pages, and the administrator's."""

from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from assessments.kit.problems import InputError
from assessments.models import Publication, PublishingRule, Reassessment
from assessments.publishing import contents, deciding, public
from assessments.web.access import open_reassessment, require_administrator, user_of
from assessments.web.pages import flash_problems, posted, show

MOST_RULES = 20


class PublishForm(forms.Form):
    has_read = forms.BooleanField(
        label="I have read the page and the PDF, and all that they hold may be public",
        error_messages={"required": "Read both first, and then tick this."},
    )
    with_questions = forms.BooleanField(
        label="The open questions may be public too, with their replies and their authors’ names",
        error_messages={"required": "The PDF prints them. Tick this, or settle them and approve a new reassessment."},
    )
    with_personal = forms.BooleanField(
        label="What the PDF says of other people, as set out above, may be public too",
        error_messages={"required": "Tick this if they agree. It cannot be taken out of the PDF."},
    )
    at_last_address = forms.BooleanField(
        label="Use its last address again",
        required=False,
        help_text="Links that were given out before will then work again. Otherwise it gets a new address.",
    )

    def __init__(self, data: QueryDict | None, reassessment: Reassessment, pdf: contents.InThePdf | None) -> None:
        super().__init__(data)
        if not (pdf and pdf.questions):
            del self.fields["with_questions"]
        if not (pdf and pdf.personal):
            del self.fields["with_personal"]
        if not reassessment.publications.exists():
            del self.fields["at_last_address"]


@never_cache
def publish(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id, "manage")
    pdf = contents.in_the_pdf(reassessment) if reassessment.is_approved else None
    form = PublishForm(posted(request), reassessment, pdf)
    if form.is_valid():
        try:
            deciding.publish(member, reassessment, at_last_address=form.cleaned_data.get("at_last_address", False))
        except InputError as error:
            flash_problems(request, error)
        return redirect("publish", reassessment.pk)
    publication = reassessment.publications.open().first()
    context: dict[str, object] = {
        "reassessment": reassessment,
        "form": form,
        "obstacle": deciding.obstacle(reassessment),
        "address": f"{settings.SITE_URL}{publication.path}" if publication else "",
        "is_local": urlsplit(settings.SITE_URL).hostname in ("127.0.0.1", "localhost", "::1"),
        "has_newer": contents.has_newer(reassessment),
        "pdf": pdf,
    }
    tab = reverse("reassessments", args=[member.assessment_id])
    return show(request, member, "assessments/publishing/publish.html", context, tab)


def preview(request: HttpRequest, reassessment_id: int, extension: str = "") -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, "manage")
    back = reverse("publish", args=[reassessment.pk])
    if not reassessment.is_approved:
        return redirect(back)
    return public.reply(request, reassessment, extension, reverse("publish-preview", args=[reassessment.pk]), back)


@require_POST
def withdraw(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id, "manage")
    deciding.withdraw(member, reassessment)
    messages.success(request, "It is no longer public. Copies that people have already saved cannot be called back.")
    return redirect(reassessment)


def rule_context() -> dict[str, object]:
    """It names no assessment, since an administrator need not be a member."""
    return {
        "forbidden": PublishingRule.forbids(),
        "public_count": Publication.objects.open().count(),
        "rules": PublishingRule.objects.all()[:MOST_RULES],
    }


@require_POST
def rule(request: HttpRequest) -> HttpResponse:
    require_administrator(request)
    if request.POST.get("publishing") in ("forbid", "allow"):
        deciding.set_forbidden(user_of(request), request.POST["publishing"] == "forbid")
    return redirect("agency")
