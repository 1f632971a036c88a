"""The API's frame: its tokens and its errors. Its routes check membership with the same functions as the pages."""

from importlib.metadata import version
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.security import HttpBearer

from assessments.api import routes
from assessments.kit.problems import InputError
from assessments.models import Token


class PersonalToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Any:
        if user := Token.user_of(token):
            request.user = user
        return user


def build_api() -> NinjaAPI:
    api = NinjaAPI(
        title="Ecotriage",
        version=version("ecotriage"),
        description="Make a token under your name in Ecotriage, and send it as `Authorization: Bearer TOKEN`.",
        urls_namespace="api",
        docs_url=None,
        auth=PersonalToken(),
    )

    def refusal(kind: type[Exception], status: int, body: Any) -> None:
        def handle(request: HttpRequest, error: Any) -> HttpResponse:
            return api.create_response(request, body(error), status=status)

        api.add_exception_handler(kind, handle)

    refusal(Http404, 404, lambda _: {"detail": "Not found, or not in an assessment that you are a member of."})
    refusal(PermissionDenied, 403, lambda error: {"detail": str(error)})
    refusal(InputError, 422, lambda error: {"detail": str(error), "problems": routes.problems(error.problems)})
    api.add_router("", routes.router)
    return api
