import json
import re
from typing import Any

from django import template
from django.http import QueryDict
from django.utils.html import escape

from foods.models.composition import Composition

register = template.Library()


@register.filter
def amount_of(food: Composition, code: str) -> Any:
    return food.nutrients.get(code)


@register.filter
def can_be_archived(options: Any) -> bool:
    return any(field.name == "archived" for field in options.fields)


@register.filter(is_safe=True)
def without_links(markup: str) -> str:
    """The admin links a read-only value to its own page, which the reader may not be allowed to open."""
    return re.sub(r"</?a\b[^>]*>", "", markup)


@register.filter
def script_options(table: Any) -> str:
    """What Django's inlines.js needs to know of a table of rows, with the table's own words for adding one."""
    data = json.loads(table.inline_formset_data())
    data["options"]["addText"] = escape(str(table.opts.add_text))
    return json.dumps(data)


@register.inclusion_tag("foods/admin/filter.html")
def filter_select(listing: Any, spec: Any) -> dict[str, Any]:
    """One of the admin's list filters as a drop-down, which leaves the table the page's whole width."""
    name = spec.expected_parameters()[0]
    first, *others = (
        (QueryDict(choice["query_string"][1:]).get(name), choice["display"], choice["selected"])
        for choice in spec.choices(listing)
    )
    return {"title": spec.title, "name": name, "options": [("", *first[1:]), *(each for each in others if each[0])]}
