from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject
from django_htmx.http import HttpResponseClientRedirect

from assessments.models.tracking import acting

Handler = Callable[[HttpRequest], HttpResponse]
# Charts colour their marks through style attributes, and Bootstrap draws its controls from data URLs.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        return response

    return handle


def address_behind_proxy(request: HttpRequest) -> str:
    """The last address in the list is the one that our own proxy added; a client can forge the others."""
    return str(request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip() or request.META["REMOTE_ADDR"])


def one_action_per_request(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        # Lazily, because the API learns who is calling only later.
        with acting(SimpleLazyObject(lambda: request.user)):
            return get_response(request)

    return handle


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: Any, *args: Any) -> Any:
        """The API asks for a token instead."""
        return None if request.resolver_match.namespace == "api" else super().process_view(request, *args)

    def handle_no_permission(self, request: Any, view_func: Any) -> Any:
        """A request for part of a page sends the whole page to sign in, not the part."""
        if request.htmx:
            return HttpResponseClientRedirect(redirect_to_login(request.htmx.current_url_abs_path or "/").url)
        return super().handle_no_permission(request, view_func)
