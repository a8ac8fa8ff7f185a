"""Published days as a calendar feed: one all-day event each."""

import datetime
import hashlib
import re
from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event

from optimisation.menus.names import MAIN_COURSE
from optimisation.publishing.models import GuestLink
from optimisation.publishing.served_days import ServedDay, ServedDish

_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]+")


def calendar_of(link: GuestLink, days: Sequence[ServedDay]) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//menuplanning//menus//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Menu"))
    calendar.add("x-published-ttl", "PT1H")
    # The same for a date through all corrections, and no clue to the token when an event is passed on.
    origin = hashlib.sha256(link.token.encode()).hexdigest()[:16]
    for day in days:
        event = Event()
        event.add("uid", f"{day.date:%Y%m%d}-{origin}@menuplanning")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", day.date)
        event.add("dtend", day.date + datetime.timedelta(1))
        event.add("transp", "TRANSPARENT")
        event.add("summary", _summary(day))
        event.add("description", _description(day))
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _one_line(text: object) -> str:
    return _CONTROL.sub(" ", str(text))


def _summary(day: ServedDay) -> str:
    mains = [_one_line(meal.occasion) for meal in day.meals if meal.occasion]
    mains += [_one_line(dish) for meal in day.meals for dish in meal.dishes if dish.card.course.code == MAIN_COURSE]
    return f"{_('Menu')}: {' · '.join(mains)}" if mains else _("Menu")


def _description(day: ServedDay) -> str:
    def line(dish: ServedDish) -> str:
        return _one_line(f"{dish} ({'. '.join(sentence for _status, sentence in dish.statements)})")

    lines = []
    for meal in day.meals:
        lines.append(_one_line(f"{meal.label} · {meal.subtitle}" if meal.subtitle else meal.label))
        for section in meal.sections:
            lines += [_one_line(section.title)] if section.heading else []
            for dish in section.dishes:
                lines += [f"• {line(dish)}", *(f"   {_('or')} {line(choice)}" for choice in dish.choices)]
        lines.append("")
    return "\n".join([*lines, _("If you have an allergy or an intolerance, please tell our staff before you eat.")])
