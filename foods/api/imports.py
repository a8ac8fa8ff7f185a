"""Sheets, read by the same importer as on the import page."""

from dataclasses import fields
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from foods.importing.importer import ImportRefused, check_import
from foods.importing.options import MAPPING, SETTINGS, TERM, YES, Options
from foods.importing.preview import Preview
from foods.importing.registry import import_kinds
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from foods.importing.uploads import BIG_FILE_BYTES
from menuplanning.api.errors import TooLarge
from menuplanning.api.serializers import Input, OneOf
from menuplanning.api.views import HotelView
from menuplanning.hotels.roles import Role

CHOICES_SHOWN = 10


def _pairs(example: str) -> serializers.ListField:
    child = serializers.RegexField("=", max_length=300)
    return serializers.ListField(child=child, required=False, max_length=200, help_text=f"Each as `{example}`.")


class SheetSerializer(Input):
    kind = OneOf([kind.key for kind in import_kinds(shared=False)])
    file = serializers.FileField(max_length=200, help_text="CSV, xlsx, xls or ods.")
    dry_run = serializers.BooleanField(default=False, help_text="Say what would happen, and save nothing.")
    skip_refused = serializers.BooleanField(default=False, help_text="Import the rows that have no fault.")
    map = _pairs("Their heading=our_field")
    term = _pairs("course:Their word=our_code")
    sheet = serializers.CharField(required=False, max_length=200)
    encoding = serializers.CharField(required=False, max_length=40)
    decimal_mark = OneOf([",", "."], required=False)
    date_order = OneOf([DAY_FIRST, MONTH_FIRST], required=False)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            each.name: serializers.BooleanField(required=False, help_text=each.help)
            if each.is_switch
            else serializers.CharField(required=False, max_length=200, help_text=each.help)
            for each in SETTINGS
        }


class ImportSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    refused = serializers.IntegerField()
    faults = serializers.ListField(child=serializers.CharField(), help_text="Of the rows that were skipped.")
    warnings = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    unused_headings = serializers.ListField(child=serializers.CharField())


class ImportView(HotelView):
    write_role = Role.CHEF
    parser_classes = [MultiPartParser]

    @extend_schema(summary="Import a sheet", request=SheetSerializer, responses=ImportSerializer)
    def post(self, request: Any) -> Response:
        """Import a sheet, whole or not at all. Where it can be read in two ways, the error names the field to add."""
        asked = SheetSerializer.read(request.data)
        if asked["file"].size > BIG_FILE_BYTES:
            message = _("Import a sheet of over %(most)d kB on the import page, where a worker reads it.")
            raise TooLarge(message % {"most": BIG_FILE_BYTES // 1000})
        checked = check_import(asked["kind"], asked["file"].read(), _options(asked))
        try:
            checked.require_acceptable(skip_refused=asked["skip_refused"])
            if not asked["dry_run"]:
                checked.save(skip_refused=asked["skip_refused"], by=request.user, filename=asked["file"].name)
        except ImportRefused:
            raise serializers.ValidationError(_refusals(checked.preview)) from None
        return self.show(ImportSerializer, checked.preview)


def _options(asked: dict[str, Any]) -> Options:
    options = Options(**{field.name: asked[field.name] for field in fields(Options) if field.name in asked})
    for setting in (MAPPING, TERM):
        for pair in asked.get(setting, ()):
            options.answer(setting, pair)
    for each in SETTINGS:
        if value := asked.get(each.name):
            options.answer(each.name, YES if each.is_switch else value)
    return options


def _refusals(preview: Preview) -> dict[str, list[str]]:
    refusals: dict[str, list[str]] = {}
    for question in preview.questions:
        answers = " | ".join(value for value, _label in question.choices[:CHOICES_SHOWN])
        refusals.setdefault(question.setting, []).append(f"{question.text} ({answers})" if answers else question.text)
    return refusals | {"file": list(map(str, preview.faults))}
