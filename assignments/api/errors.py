"""The use cases' refusals, and Django's, as the API's errors."""

from typing import Any

from django.core.exceptions import (
    NON_FIELD_ERRORS,
    SuspiciousOperation,
    TooManyFilesSent,
    ValidationError,
)
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from assignments.accounts.rate_limits import TooOften
from assignments.publishing.vetting import LimitsTooLow
from assignments.uploads.limits import too_many


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, TooOften):
        headers = {"Retry-After": str(error.retry_after)}
        return Response({"detail": error.message}, status=429, headers=headers)
    offer = error.offer if isinstance(error, LimitsTooLow) else None
    if isinstance(error, ValidationError):
        by_field = error.update_error_dict({})
        error = exceptions.ValidationError(
            {
                "non_field_errors" if field == NON_FIELD_ERRORS else field: (
                    ValidationError(errors).messages
                )
                for field, errors in by_field.items()
            }
        )
    elif isinstance(error, TooManyFilesSent):
        return Response({"detail": too_many()}, status=413)
    elif isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    response = exception_handler(error, context)
    if response and offer:
        response.data = {**response.data, "offered_limits": offer}
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    detail = _("No such route. Routes end in a slash; /api/v1/schema/ lists them.")
    return JsonResponse({"detail": detail}, status=404)
