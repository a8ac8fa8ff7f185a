"""The week on one page, and the day's card."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from string import ascii_lowercase
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib import colors
from reportlab.platypus import Flowable, HRFlowable, PageBreak, Spacer

from foods.allergens import UNKNOWN, WARNINGS
from foods.models import Allergen
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.paper.typesetting import (
    CENTRE,
    SHADE,
    Document,
    grid,
    height_of,
    largest_that_fits,
    markup,
    plain,
    words,
)
from optimisation.publishing.phrasing import guest_day, span, staff_day
from optimisation.publishing.schedule import dates_from
from optimisation.publishing.served_days import ServedDay, ServedDish, ServedMeal

WEEK_SIZES = (12, 10.5, 9.5, 8.5, 8, 7.5, 7, 6.5)
SMALLEST_BUFFET = 7.5
Week = dict[datetime.date, ServedDay | None]
CARD_SIZES = (18, 15, 13, 12, 11, 10, 9)


def weeks_pdf(days: Sequence[ServedDay], first: datetime.date, last: datetime.date) -> bytes:
    """A page for each week that has a menu. Where a buffet is too much for one, a page for each meal."""
    sheet, dates = Document(_("Menu"), wide=True), dates_from(first, last)
    served, listed = {day.date: day for day in days}, Allergen.declared_by(current_hotel())
    story: list[Flowable] = []
    for week in (dates[start : start + 7] for start in range(0, len(dates), 7)):
        if not served.keys().isdisjoint(week):
            for page in _pages(sheet, {date: served.get(date) for date in week}, listed):
                draw = partial(_week, sheet, page, listed)
                story += [*largest_that_fits(draw, WEEK_SIZES, sheet.width, sheet.height), PageBreak()]
    return sheet.render(story[:-1])


def _pages(sheet: Document, week: Week, listed: list[Allergen]) -> list[Week]:
    days = [day for day in week.values() if day]
    has_stations = any(day.has_stations for day in days)
    if not has_stations or height_of(_week(sheet, week, listed, SMALLEST_BUFFET), sheet.width) <= sheet.height:
        return [week]

    def only(day: ServedDay, code: str) -> ServedDay:
        return replace(day, meals=[meal for meal in day.meals if meal.label.code == code])

    codes = dict.fromkeys(meal.label.code for day in days for meal in day.meals)
    return [{date: day and only(day, code) for date, day in week.items()} for code in codes]


def _week(sheet: Document, days: Week, listed: list[Allergen], size: float) -> list[Flowable]:
    meals = {meal.label.code: meal.label for day in days.values() if day for meal in day.meals}
    rows: list[list[object]] = [[words(staff_day(date, "MMMEd"), 10, bold=True, align=CENTRE) for date in days]]
    style: list[tuple[object, ...]] = [("GRID", (0, 0), (-1, -1), 0.4, colors.black)]
    for code, label in meals.items():
        row = len(rows)
        style += [("SPAN", (0, row), (-1, row)), ("BACKGROUND", (0, row), (-1, row), SHADE)]
        style += [("TOPPADDING", (0, row), (-1, row), 0.5), ("BOTTOMPADDING", (0, row), (-1, row), 1.5)]
        served = [
            next((each for each in day.meals if each.label.code == code), None) if day else None
            for day in days.values()
        ]
        standing = _standing_all_week([meal for meal in served if meal])
        always = f" &nbsp; {plain(_('Always there'))}: {' · '.join(standing)}" if standing else ""
        rows.append([markup(f"<b>{plain(label)}</b>{always}", size), *[""] * (len(days) - 1)])
        rows.append([_cell(meal, standing, size) if meal else "" for meal in served])
    dishes = [dish for day in days.values() if day for dish in day.dishes]
    used = {mark for dish in dishes for status in WARNINGS for mark in _marks(dish, status)}
    shown = [(mark, each) for mark, each in _numbered(listed) if mark.isdigit() or mark in used]
    key = " · ".join(f"<b>{mark}</b>&nbsp;{plain(each.local_name)}" for mark, each in shown)
    marks = _("A number in brackets: may contain. A question mark: not all allergens are known, ask the kitchen.")
    return [
        *sheet.heading(span(min(days), max(days))),
        grid(rows, [sheet.width / len(days)] * len(days), *style),
        markup(f"{key}. {plain(marks)}", 7.5, spaceBefore=4),
    ]


def _numbered(listed: list[Allergen]) -> Iterator[tuple[str, Allergen]]:
    """1 for gluten, and 1a, 1b and so on for its cereals."""
    for number, allergen in enumerate(listed, 1):
        yield str(number), allergen
        yield from ((f"{number}{letter}", kind) for letter, kind in zip(ascii_lowercase, allergen.kinds, strict=False))


def _marks(dish: ServedDish, status: str) -> list[str]:
    """A number without letters stands for any of its cereals or nuts."""
    found = [(mark, each) for mark, each in _numbered(dish.listed) if dish.declared.status(each.code) == status]
    marks = []
    for number, allergen in enumerate(dish.listed, 1):
        kinds = dish.kinds(allergen, status)
        if kinds and kinds != allergen.kinds:
            marks += [mark for mark, each in found if each in kinds and not mark.isdigit()]
        elif kinds or dish.declared.status(allergen.code) == status:
            marks.append(str(number))
    return marks


def _in_short_runs(marks: list[str]) -> str:
    """With a space after every sixth, so that a line never breaks inside a mark."""
    return ", ".join(",".join(marks[first : first + 6]) for first in range(0, len(marks), 6))


def _marked(dish: ServedDish) -> str:
    """Its name and its allergens' numbers, as markup."""
    sure, possible = (_in_short_runs(_marks(dish, status)) for status in WARNINGS)
    marks = filter(None, [sure, possible and f"({possible})", "?" if dish.named(UNKNOWN) else ""])
    return f"{plain(dish)} <b>{' '.join(marks)}</b>"


def _standing_all_week(meals: list[ServedMeal]) -> list[str]:
    """They are said once, beside the meal's name."""
    days = [[_marked(dish) for each in meal.sections if each.is_standing for dish in each.dishes] for meal in meals]
    return [dish for dish in days[0] if all(dish in day for day in days)]


def _cell(meal: ServedMeal, said: list[str], size: float) -> list[Flowable] | str:
    def line(dish: ServedDish, before: str = "") -> Flowable:
        indents: dict[str, Any] = {"leftIndent": 5, "firstLineIndent": 0 if before else -5}
        return markup(f"{plain(before)} {_marked(dish)}", size, leading=size * 1.1, spaceAfter=size * 0.2, **indents)

    cell = [words(meal.occasion, size, bold=True, spaceAfter=size * 0.3)] if meal.occasion else []
    for section in meal.sections:
        dishes = [dish for dish in section.dishes if _marked(dish) not in said]
        for number, dish in enumerate(dishes):
            cell.append(line(dish, _("or") if number and section.is_choice else ""))
            cell += [line(choice, _("or")) for choice in dish.choices]
        if dishes and section.heading:
            cell.append(Spacer(0, size * 0.4))
    return cell or ""


def card_pdf(day: ServedDay) -> bytes:
    """For the restaurant's door: every dish with its allergens in words."""
    sheet = Document(_("Menu"))
    return sheet.render(largest_that_fits(partial(_card, day), CARD_SIZES, sheet.width, sheet.height))


def facts_of(dish: ServedDish) -> list[str]:
    energy = [] if dish.energy is None else [f"{formats.number(dish.energy)}\u00a0kcal"]
    return [*energy, *dish.diets]


def _dish(dish: ServedDish, size: float, is_choice: bool) -> list[Flowable]:
    name = f"{_('or')} {plain(dish)}" if is_choice else plain(dish)
    facts = " · ".join([*(sentence for _status, sentence in dish.statements), *facts_of(dish)])
    small = [
        words(text, max(7, size * 0.68), align=CENTRE, leading=max(7.5, size * 0.8))
        for text in (dish.parts, facts)
        if text
    ]
    return [markup(name, size, align=CENTRE, spaceBefore=size * 0.15, keepWithNext=1), *small]


def _card(day: ServedDay, size: float) -> list[Flowable]:
    story = [
        words(current_hotel().name, size * 1.1, align=CENTRE),
        words(guest_day(day.date, "yMMMMEEEEd"), size * 1.7, bold=True, align=CENTRE, spaceAfter=size * 0.3),
    ]
    for meal in day.meals:
        story.append(HRFlowable(width="30%", color=colors.black, thickness=0.5, spaceBefore=size * 0.4))
        story.append(words(meal.label, size * 1.25, bold=True, align=CENTRE, spaceBefore=size * 0.3, keepWithNext=1))
        if meal.subtitle:
            story.append(words(meal.subtitle, size, align=CENTRE, keepWithNext=1))
        for section in meal.sections:
            if section.heading:
                style: dict[str, Any] = {"bold": True, "align": CENTRE, "spaceBefore": size * 0.5, "keepWithNext": 1}
                story.append(words(section.title, max(7.5, size * 0.8), **style))
            for served in section.dishes:
                story += [each for dish in (served, *served.choices) for each in _dish(dish, size, dish is not served)]
    advice = _("If you have an allergy or an intolerance, please tell our staff before you eat.")
    return [*story, Spacer(0, size * 0.7), words(advice, max(7, size * 0.75), bold=True, align=CENTRE)]
