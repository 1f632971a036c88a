from collections.abc import Callable
from typing import cast

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject

from assessments.models.tracking import acting

Handler = Callable[[HttpRequest], HttpResponse]
# Charts colour their marks through style attributes, and Bootstrap draws its controls from data URLs.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return handle


def one_action_per_request(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        # Lazily, because the API learns who is calling only later.
        with acting(cast(User, SimpleLazyObject(lambda: request.user))):
            return get_response(request)

    return handle
