"""Walks every form and page for numbers that are read in another way than the hotel's."""

from decimal import Decimal
from pathlib import Path

from django import forms
from django.contrib import admin

from foods.models import Ingredient
from menuplanning.hotels.amounts import AmountField
from menuplanning.hotels.tenancy import hotel_scope
from tests.access.test_every_route import in_api, owner, try_out, visits  # noqa: F401
from tests.support.busy_hotel import everything_of
from tests.support.cast import client_of
from tests.support.forms import page_of, submit

ROOT = Path(__file__).parents[3]
# Keys and places that links and scripts send, and that nobody types.
NOT_TYPED = {"kind", "row", "day", "to_day", "revision"}


def descendants(form):
    return {form}.union(*map(descendants, form.__subclasses__()))


def is_stray(name, field):
    is_numeric = isinstance(field, forms.IntegerField) or isinstance(field.widget, forms.NumberInput)
    is_ours = isinstance(field, AmountField) and not isinstance(field.widget, forms.NumberInput)
    return is_numeric and not is_ours and not field.widget.is_hidden and name not in NOT_TYPED


def test_no_form_has_a_numeric_field_of_another_kind(hotel, owner, platform_admin, monkeypatch):  # noqa: F811
    made, construct = [], forms.BaseForm.__init__

    def note(form, *args, **kwargs):
        construct(form, *args, **kwargs)
        made.append(form)

    monkeypatch.setattr(forms.BaseForm, "__init__", note)
    client = client_of(platform_admin)
    pages = [address for _route, method, address in visits(hotel) if method == "get" and not in_api(address)]
    with_number_inputs = [page for page in pages if 'type="number"' in try_out(client, "get", page, hotel.slug).text]
    declared = [
        form for form in descendants(forms.BaseForm) if form.__module__.startswith(("foods", "menupl", "optim"))
    ]
    fields = [(type(form), form.fields) for form in made]
    fields += [(form, getattr(form, "declared_fields", {})) for form in declared]
    assert sum(isinstance(field, AmountField) for _form, named in fields for field in named.values()) > 50
    assert {
        f"{form.__name__}.{name}" for form, named in fields for name in named if is_stray(name, named[name])
    } == set()
    assert with_number_inputs == []


def test_no_template_has_the_browsers_own_number_input():
    assert [path.name for path in ROOT.glob("templates/**/*.html") if 'type="number"' in path.read_text("utf-8")] == []


def test_saving_untouched_forms_changes_no_figure_of_a_greek_hotel(hotel, owner):  # noqa: F811
    def figures():
        with hotel_scope(hotel):
            return {model: list(model.objects.order_by("pk").values(*names)) for model, names in numeric.items()}

    hotel.locale = "el_GR"
    hotel.save()
    numeric = {
        model: [
            field.name for field in model._meta.fields if field.get_internal_type() in ("DecimalField", "JSONField")
        ]
        for model in admin.site._registry
        if model._meta.label in everything_of(hotel) and model._meta.app_label != "importing"
    }
    client = client_of(owner)
    with hotel_scope(hotel):
        Ingredient.objects.update(density_g_per_ml=Decimal("1.125"), nutrients={"protein": 1.125, "sodium": 1800})
        pages = [page_of(row) for model, names in numeric.items() if names for row in model.objects.all()[:1]]
    before = figures()
    assert [page for page in pages if submit(client, page).status_code != 302] == []
    assert len(pages) >= 5 and figures() == before


def test_a_greek_chef_types_thousands_and_decimals(in_hotel, chef):
    in_hotel.locale = "el_GR"
    in_hotel.save()
    typed = {"name": "Melon", "piece_grams": "1.800", "yield_percent": "6,50", "nutrients-sodium": "1.200,5"}
    submit(client_of(chef), "/admin/foods/ingredient/add/", typed)
    melon = Ingredient.objects.get()
    assert (melon.piece_grams, melon.yield_percent, melon.nutrients) == (1800, 6.5, {"sodium": 1200.5})
