"""The API's frame: its tokens and its errors. Its routes check membership with the same functions as the pages."""

from importlib.metadata import version

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import ValidationError
from ninja.security import HttpBearer

from assessments.api import options, routes
from assessments.api.bodies import admit_body
from assessments.kit.problems import InputError
from assessments.models import Token

MAX_ERRORS = 100


class PersonalToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := Token.user_of(token):
            request.user = user
            admit_body(request)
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

    @api.exception_handler(Http404)
    def not_found(request: HttpRequest, error: Http404) -> HttpResponse:
        body = {"detail": "Not found, or not in an assessment that you are a member of."}
        return api.create_response(request, body, status=404)

    @api.exception_handler(PermissionDenied)
    def forbidden(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
        return api.create_response(request, {"detail": str(error)}, status=403)

    @api.exception_handler(InputError)
    def bad_input(request: HttpRequest, error: InputError) -> HttpResponse:
        body = {"detail": str(error), "problems": routes.problems(error.problems)}
        return api.create_response(request, body, status=422)

    @api.exception_handler(ValidationError)
    def bad_shape(request: HttpRequest, error: ValidationError) -> HttpResponse:
        return api.create_response(request, {"detail": error.errors[:MAX_ERRORS]}, status=422)

    @api.exception_handler(RequestDataTooBig)
    def too_big(request: HttpRequest, error: RequestDataTooBig) -> HttpResponse:
        body = {"detail": "The form's fields, other than files, are over the limit of 2.5 MB."}
        return api.create_response(request, body, status=413)

    api.add_router("", routes.router)
    api.add_router("", options.router)
    return api
