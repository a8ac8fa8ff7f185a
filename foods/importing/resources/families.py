from django.utils.translation import gettext as _

from foods.importing.kinds import Kind
from foods.importing.resources.coded import CodedResource
from foods.importing.resources.columns import Column
from foods.importing.values.widgets import Whole
from foods.models import Family


class FamilyResource(CodedResource[Family]):
    kind = Kind.FAMILIES

    class Meta:
        model = Family

    def columns(self) -> list[Column]:
        return [
            *self.naming_columns(),
            Column("min_gap", Whole(), _("1, or blank, allows one every day.")),
            Column("max_per_meal", Whole(), _("Blank means no limit.")),
            Column("max_per_day", Whole(), _("Blank means no limit.")),
        ]

    def examples(self) -> list[dict[str, object]]:
        return [{"code": "rice", "name": "Rice dishes", "min_gap": 2, "max_per_meal": 1, "max_per_day": 1}]
