"""Publishing, correcting and withdrawing a menu."""

import datetime
from collections.abc import Collection, Iterable

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from menuplanning.accounts.audit import record
from menuplanning.hotels.tenancy import current_hotel
from optimisation.engine.problem import plain
from optimisation.menus.models import Menu
from optimisation.publishing.cards import CARD, CHANGES, DAY_PLAN, NEWS
from optimisation.publishing.live_warnings import follow_the_catalogue, hotel_lock
from optimisation.publishing.models import Publication, PublishedDish, ServiceDay, Version
from optimisation.publishing.phrasing import runs_of
from optimisation.publishing.schedule import dates_from, days_between
from optimisation.publishing.versions.handover import Handover
from optimisation.publishing.versions.proof import Proof, prove

LONGEST_TEXT = 2000


def publish(
    menu: Menu,
    *,
    by: User | None,
    start_date: datetime.date | None = None,
    until: datetime.date | None = None,
    reason: str = "",
    note: str = "",
    replace: bool | Collection[int] = False,
    revision: int | None = None,
) -> Version:
    """Put a draft in force from `start_date` to `until`, by default its own dates. Past its last day it repeats.

    With the targets and first day of a menu already published, it becomes that menu's next version. `replace` lets it
    take over from other versions: any, or those whose keys are given. Days already served never change. `reason` is
    needed if the menu breaks a rule, and `revision` is that of the draft as the caller saw it.
    """
    _refuse_long(reason=reason, note=note)
    if revision is not None and revision != menu.revision:
        raise _draft_changed()
    proof = prove(menu, start_date, until)
    if proof.faults and not reason.strip():
        message = _("At today's prices and recipes this menu breaks a rule. Give a reason to publish it all the same.")
        raise ValidationError({"reason": ValidationError(f"{message} {proof.faults[0].message}", code="broken_rules")})

    with transaction.atomic(), hotel_lock():
        if not Menu.objects.filter(pk=menu.pk, revision=menu.revision).exists():
            raise _draft_changed()
        corrected = corrected_by(menu, proof.start_date)
        displaced = list(displaced_days(menu, proof, corrected))
        _refuse_unless_allowed(displaced, replace)
        dates = _dates_to_fill(menu, proof, corrected, displaced)
        publication = corrected or Publication(targets=menu.targets, start_date=proof.start_date)
        publication.name = menu.name
        publication.save()
        version = Version.objects.create(
            publication=publication,
            number=publication.versions.count() + 1,
            name=menu.name,
            draft=menu,
            days=menu.days,
            last_date=proof.last_date,
            content=proof.snapshot.pack(),
            total_cost=None if proof.total_cost is None else round(proof.total_cost, 4),
            faults=plain(proof.faults),
            reason=reason.strip() if proof.faults else "",
            note=note.strip(),
            published_by=by,
        )
        PublishedDish.objects.bulk_create(
            PublishedDish(version=version, dish_id=proof.dish_keys[code], code=code, content=CARD.write(card))
            for code, card in proof.cards.items()
        )
        _put_in_force(version, proof, dates, displaced)
        version.dates_left_without_menu = left_without_menu(displaced, proof.last_date)
        record(action="menu.published", summary=_summary(version, dates), by=by)
    # The catalogue may have changed since it was read above.
    follow_the_catalogue()
    return version


def withdraw(publication: Publication, *, by: User | None, reason: str = "") -> None:
    """Take a menu out of force from today on. Days already served, and all its versions, stay readable."""
    _refuse_long(reason=reason)
    with transaction.atomic(), hotel_lock():
        publication.refresh_from_db()
        if publication.withdrawn_at:
            raise ValidationError(_("This menu has already been withdrawn."))
        coming = ServiceDay.objects.filter(version__publication=publication, date__gte=current_hotel().today())
        if not coming.delete()[0]:
            raise ValidationError(_("This menu has no days left to withdraw."))
        publication.withdrawn_at, publication.withdrawn_by = timezone.now(), by
        publication.withdrawal_reason = reason.strip()
        publication.save()
        withdrawn = _("Withdrew “%s”.") % publication.name
        record(action="menu.withdrawn", summary=f"{withdrawn} {reason}".strip(), by=by)


def corrected_by(menu: Menu, start_date: datetime.date) -> Publication | None:
    """The published menu that this draft would become a version of."""
    return Publication.objects.filter(targets=menu.targets_id, start_date=start_date, withdrawn_at=None).first()


def displaced_days(menu: Menu, proof: Proof, corrected: Publication | None) -> QuerySet[ServiceDay]:
    """A correction takes all its menu's coming days, and leaves alone what another menu has taken over since."""
    first = max(proof.start_date, current_hotel().today())
    if corrected:
        own = days_between(first, datetime.date.max, menu.targets_id).filter(version__publication=corrected)
        if own.exists():
            return own
    return days_between(first, proof.last_date, menu.targets_id)


def left_without_menu(displaced: Iterable[ServiceDay], last_date: datetime.date) -> list[datetime.date]:
    """The days that a correction takes away by ending sooner than the menu did."""
    return [day.date for day in displaced if day.date > last_date]


def _refuse_long(**texts: str) -> None:
    for name, text in texts.items():
        if len(text) > LONGEST_TEXT:
            raise ValidationError({name: _("Keep this to %(most)d characters.") % {"most": LONGEST_TEXT}})


def _draft_changed() -> ValidationError:
    return ValidationError(_("The draft has changed since you opened it. Look at it again first."), code="changed")


def _refuse_unless_allowed(displaced: list[ServiceDay], replace: bool | Collection[int]) -> None:
    for day in displaced:
        if not (replace if isinstance(replace, bool) else day.version_id in replace):
            message = _("“%(name)s” (version %(number)d) is in force on %(date)s. Confirm that this replaces it.")
            details = {"name": day.version.name, "number": day.version.number, "date": day.date}
            raise ValidationError(message % details, code="in_force")


def _dates_to_fill(
    menu: Menu, proof: Proof, corrected: Publication | None, displaced: list[ServiceDay]
) -> list[datetime.date]:
    """A first version also fills past dates that have no menu, which lets a hotel record what it has served."""
    first = max(proof.start_date, current_hotel().today()) if corrected else proof.start_date
    taken = set(days_between(first, proof.last_date, menu.targets_id).values_list("date", flat=True))
    taken -= {day.date for day in displaced}
    dates = [date for date in dates_from(first, proof.last_date) if date not in taken]
    if not dates:
        raise ValidationError({"start_date": _("All these days have been served. They stay as they were.")})
    return dates


def _put_in_force(version: Version, proof: Proof, dates: list[datetime.date], displaced: list[ServiceDay]) -> None:
    handover = Handover(displaced, proof.cards, version.publication.targets_id)
    today, days = current_hotel().today(), []
    for date in dates:
        number = proof.day_on(date)
        meals = tuple(meal.on(date) for meal in proof.snapshot.days[number - 1])
        days.append(
            ServiceDay(
                targets=version.publication.targets,
                date=date,
                version=version,
                day=number,
                content=DAY_PLAN.write(meals),
                changes=CHANGES.write(handover.changes(date, meals)),
                news=NEWS.write(handover.news(meals)),
                earlier_notes=handover.notes(date, version.publication_id),
                stale=date >= today,
            )
        )
    ServiceDay.objects.filter(pk__in=[day.pk for day in displaced]).delete()
    ServiceDay.objects.bulk_create(days)


def _summary(version: Version, dates: list[datetime.date]) -> str:
    details = {"name": version.name, "number": version.number, "first": dates[0], "last": dates[-1]}
    summary = _("Published “%(name)s”, version %(number)d, %(first)s to %(last)s.") % details
    excuse = [_("Published although it breaks a rule."), _("Reason:"), version.reason] if version.faults else []
    left = (
        [_("No menu is published for: %s.") % runs_of(dates)]
        if (dates := list(version.dates_left_without_menu))
        else []
    )
    return " ".join([summary, *left, *excuse])
