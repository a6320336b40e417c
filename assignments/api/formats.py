"""Requests are UTF-8, and answers JSON unless they are a file."""

import codecs
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError as error:
            raise ParseError(_("The JSON is nested too deeply.")) from error


class Negotiation(DefaultContentNegotiation):
    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        """Each route has one format, so `Accept` is not read: it could only refuse a download."""
        # Django takes any Python codec for a charset, even one such as `hex` that gives no text.
        if request.encoding and codecs.lookup(request.encoding).name != "utf-8":
            raise ParseError(_("Send the request in UTF-8."))
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
