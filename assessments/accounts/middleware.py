"""Every page needs a sign-in, and wrong passwords are counted by address."""

from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest
from django_htmx.http import HttpResponseClientRedirect


def address_behind_proxy(request: HttpRequest) -> str:
    """The last address in the list is the one that our own proxy added; a client can forge the others."""
    return str(request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip() or request.META["REMOTE_ADDR"])


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: Any, *args: Any) -> Any:
        """The API asks for a token instead."""
        return None if request.resolver_match.namespace == "api" else super().process_view(request, *args)

    def handle_no_permission(self, request: Any, view_func: Any) -> Any:
        """A request for part of a page sends the whole page to sign in, not the part."""
        if request.htmx:
            return HttpResponseClientRedirect(redirect_to_login(request.htmx.current_url_abs_path or "/").url)
        return super().handle_no_permission(request, view_func)
