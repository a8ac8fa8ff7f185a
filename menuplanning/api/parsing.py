from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from menuplanning.api.errors import TooLarge

MOST_MEGABYTES = 2


def refuse_too_large(request: Any) -> None:
    if int(request.META.get("CONTENT_LENGTH") or 0) > MOST_MEGABYTES * 2**20:
        raise TooLarge(_("A request holds at most %(most)d MB.") % {"most": MOST_MEGABYTES})


class StorableJSONParser(JSONParser):
    """Refuses what JSON can spell but a database cannot hold, wherever in the body it is."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            _check_text(data)
        except RecursionError:
            raise ParseError(_("The JSON is nested too deeply.")) from None
        return data


def _check_text(value: Any) -> None:
    if isinstance(value, dict | list):
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_text(part)
    elif isinstance(value, str) and ("\0" in value or value.encode(errors="ignore").decode() != value):
        raise ParseError(_("Text cannot hold a null character or half of a surrogate pair."))
