"""The five questions that give a hotel its targets."""

from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from foods.models import Dish, Meal
from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.amounts import AmountField, CountField
from menuplanning.hotels.dates import DateField
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse, lock_hotel
from optimisation.planning.setup import Answers, set_up
from optimisation.planning.start_dates import next_start_date
from optimisation.publishing.models import Board
from optimisation.targets.models.targets import MOST_GUESTS
from optimisation.targets.service import Style
from optimisation.targets.service_presets import OFFERS

STYLES = {Style.BUFFET: _("Buffet"), Style.CHOICE: _("A choice at the table"), Style.SET: _("One set menu")}
ASKED_MEALS = ("breakfast", "lunch", "dinner")


class SetupForm(forms.Form):
    boards = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, error_messages={"required": _("Tick at least one board.")}
    )
    budget = AmountField(min_value=Decimal("0.01"), max_digits=12, decimal_places=2)
    start_date = DateField(_("First day"))
    starter = forms.BooleanField(label=_("Start with the starter catalogue"), required=False, initial=True)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.all_boards = list(Board.objects.prefetch_related("meals"))
        self.meals = list(Meal.objects.filter(code__in=ASKED_MEALS))
        boards: Any = self.fields["boards"]
        boards.choices = [(board.code, board.local_name) for board in self.all_boards]
        boards.initial = [board.code for board in self.all_boards if board.usual_guests]
        for board in self.all_boards:
            self.fields[f"guests_{board.pk}"] = CountField(
                label=board.local_name, required=False, min_value=0, max_value=MOST_GUESTS, initial=board.usual_guests
            )
        for meal in self.meals:
            choices = [(style.value, label) for style, label in STYLES.items() if (meal.code, style) in OFFERS]
            self.fields[meal.code] = forms.ChoiceField(
                label=meal.local_name, choices=choices, initial=Style.BUFFET.value, widget=forms.RadioSelect
            )

    @property
    def guest_fields(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each with the codes of the boards that make it matter."""
        return [(self[f"guests_{board.pk}"], [board.code]) for board in self.all_boards]

    @property
    def meal_fields(self) -> list[tuple[forms.BoundField, list[str]]]:
        return [(self[meal.code], [b.code for b in self.all_boards if meal in b.meals.all()]) for meal in self.meals]

    def _sold(self) -> list[Board]:
        return [board for board in self.all_boards if board.code in self.cleaned_data.get("boards", ())]

    def clean(self) -> None:
        for name in (f"guests_{board.pk}" for board in self._sold()):
            if name not in self.errors and not self.cleaned_data[name]:
                self.add_error(name, _("Say how many guests usually have this board."))
        if not self.errors and sum(self.answers().guests.values()) > MOST_GUESTS:
            raise ValidationError(_("At most %(most)d guests in all.") % {"most": MOST_GUESTS})

    def answers(self) -> Answers:
        data = self.cleaned_data
        guests = {board: data[f"guests_{board.pk}"] for board in self._sold()}
        return Answers(guests, {meal.code: Style(data[meal.code]) for meal in self.meals}, data["budget"])


@hotel_page(Role.MANAGER)
@require_http_methods(["GET", "POST"])
def setup(request: HotelRequest) -> HttpResponse:
    initial = {"start_date": next_start_date(request.hotel.today())}
    form = SetupForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            with transaction.atomic():
                lock_hotel()
                if form.cleaned_data["starter"] and not Dish.objects.exists():
                    load_starter_catalogue(request.hotel, by=request.user, whole=True)
                targets = set_up(form.answers(), by=request.user)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            if not Dish.objects.exists():
                messages.success(request, _("“%(name)s” is ready. Now add your dishes.") % {"name": targets})
                return redirect(hotel_reverse("home"))
            messages.success(request, _("“%(name)s” is ready: press Plan.") % {"name": targets})
            query = urlencode({"targets": targets.pk, "start_date": form.cleaned_data["start_date"]})
            return redirect(f"{hotel_reverse('planning:plan')}?{query}")
    return render(request, "planning/setup.html", {"form": form, "has_dishes": Dish.objects.exists()})
