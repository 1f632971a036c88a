"""Administrators invite people, by a link that sets a password or connects single sign-on. Each keeps their details."""

import logging
import re
from smtplib import SMTPAuthenticationError

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from assessments.accounts.forms import DetailsForm, InvitationForm, MemberInvitationForm
from assessments.accounts.passwords import ways_in
from assessments.accounts.sign_on import identities
from assessments.models import Assessment, Membership
from assessments.models.identities import Identity
from assessments.models.tracking import person
from assessments.web.access import member_of, require_administrator, user_of
from assessments.web.pages import page_of, posted

logger = logging.getLogger(__name__)


def _invite(request: HttpRequest, user: User) -> dict[str, str | bool]:
    key = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    link = settings.SITE_URL + reverse("password_reset_confirm", args=key)
    invitation: dict[str, str | bool] = {
        "name": person(user),
        "username": user.username,
        "link": link,
        "sender": person(user_of(request)),
    }
    if not user.email:
        return invitation
    try:
        text = render_to_string("registration/invitation.txt", invitation | ways_in(request))
        send_mail("Your Ecotriage account", text, None, [user.email])
    except SMTPAuthenticationError as error:
        # Some servers repeat what they were sent. The log hides that, and a page would not.
        logger.warning("The mail server refused to sign us in: %s", error)
        return invitation | {"trouble": "the mail server refused the username or password in ECOTRIAGE_SMTP_URL"}
    except (OSError, ValueError) as error:
        return invitation | {"trouble": str(error)}
    return invitation | {"mailed": settings.SENDS_MAIL}


def _page(
    request: HttpRequest,
    form: InvitationForm,
    invitation: dict[str, str | bool] | None,
    joining: Assessment | None = None,
) -> HttpResponse:
    identity = Identity.objects.filter(user=OuterRef("pk"), issuer=settings.SIGN_ON.issuer if settings.SIGN_ON else "")
    accounts = User.objects.annotate(connected=Exists(identity)).order_by("username")
    context = {"form": form, "invitation": invitation, "joining": joining, "page": page_of(request, accounts)}
    return render(request, "registration/people.html", context)


@never_cache
def people(request: HttpRequest) -> HttpResponse:
    """With `?joining=`, an administrator who owns that assessment gives the newcomer a role in it too."""
    require_administrator(request)
    joining = None
    if re.fullmatch(r"[0-9]{1,9}", request.GET.get("joining", "")):
        joining = member_of(request, int(request.GET["joining"]), "manage").assessment
    form_class = MemberInvitationForm if joining else InvitationForm
    form = form_class(posted(request))
    if not form.is_valid():
        return _page(request, form, None, joining)
    form.instance.is_staff = form.instance.is_superuser
    form.instance.set_unusable_password()
    with transaction.atomic():
        user = form.save()
        if joining:
            Membership.everyone.create(assessment=joining, user=user, role=form.cleaned_data["role"])
    return _page(request, form_class(), _invite(request, user), joining)


@never_cache
@require_POST
def invite_again(request: HttpRequest, user_id: int) -> HttpResponse:
    require_administrator(request)
    return _page(request, InvitationForm(), _invite(request, get_object_or_404(User, pk=user_id, is_active=True)))


@require_POST
def disconnect(request: HttpRequest, user_id: int) -> HttpResponse:
    require_administrator(request)
    user = get_object_or_404(User, pk=user_id)
    identities.disconnect(user, user_of(request))
    messages.success(
        request, f"{user.username} is disconnected from single sign-on. A new link can connect them again."
    )
    return redirect("people")


def details(request: HttpRequest) -> HttpResponse:
    form = DetailsForm(posted(request), instance=User.objects.get(username=request.user.get_username()))
    if not form.is_valid():
        connected = identities.is_connected(user_of(request))
        return render(request, "registration/details.html", {"form": form, "connected": connected})
    form.save()
    messages.success(request, "Your details are saved.")
    return redirect("home")
