"""The first administrator's way in, and passwords."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import PasswordChangeView, PasswordResetConfirmView, PasswordResetView
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.crypto import constant_time_compare, salted_hmac

from assessments.accounts.forms import FirstAdministratorForm, ResetForm
from assessments.web.pages import posted


def _token() -> str:
    # Tied to the newest account, so that a link that was used stays dead if its administrator is removed.
    newest = User.objects.order_by("-pk").values_list("pk", flat=True).first()
    return salted_hmac("first administrator", str(newest), algorithm="sha256").hexdigest()[:32]


def _has_administrator() -> bool:
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def welcome_path() -> str:
    """The link that makes an administrator, or nothing once there is one."""
    return "" if _has_administrator() else reverse("welcome", args=[_token()])


@login_not_required
def welcome(request: HttpRequest, token: str) -> HttpResponse:
    with transaction.atomic():
        if _has_administrator():
            messages.info(request, "That link has been used. Sign in with the account that it made.")
            return redirect("login")
        if not constant_time_compare(token, _token()):
            raise Http404
        form = FirstAdministratorForm(posted(request))
        if not form.is_valid():
            return render(request, "registration/welcome.html", {"form": form})
        form.instance.is_staff = form.instance.is_superuser = True
        user = form.save()
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("home")


class PasswordChange(SuccessMessageMixin, PasswordChangeView):
    template_name = "registration/change_password.html"
    success_url = "/"
    success_message = "Your password is changed."


class PasswordReset(SuccessMessageMixin, PasswordResetView):
    form_class = ResetForm
    template_name = "registration/reset_password.html"
    email_template_name = "registration/reset_password.txt"
    subject_template_name = "registration/reset_password_subject.txt"
    extra_email_context = {"site": settings.SITE_URL}
    extra_context = {"sends_mail": settings.SENDS_MAIL}
    success_url = reverse_lazy("login")
    success_message = "If an account has that address, a link is on its way. It works once, within three days."


class PasswordChoice(SuccessMessageMixin, PasswordResetConfirmView):
    """Reached from a reset's mail, or from an invitation."""

    template_name = "registration/choose_password.html"
    success_url = reverse_lazy("login")
    success_message = "Your password is set. Sign in with it."
