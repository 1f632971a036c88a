"""Every page needs a sign-in, and wrong passwords are counted by address."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails


def address_behind_proxy(request: HttpRequest) -> str:
    """The last address in the list is the one that our own proxy added; a client can forge the others."""
    return str(request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip() or request.META["REMOTE_ADDR"])


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponseBase | None:
        """The API asks for a token instead."""
        if request.resolver_match and request.resolver_match.namespace == "api":
            return None
        return super().process_view(request, *args)

    def handle_no_permission(  # type: ignore[override]
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]
    ) -> HttpResponseBase:
        """A request for part of a page sends the whole page to sign in, not the part."""
        if htmx := HtmxDetails(request):
            return HttpResponseClientRedirect(redirect_to_login(htmx.current_url_abs_path or "/").url)
        return super().handle_no_permission(request, view_func)
