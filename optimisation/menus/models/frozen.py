import gzip
import hashlib
import json
from dataclasses import asdict
from functools import cached_property, lru_cache

from django.db import models

from foods.figures import Catalogue
from foods.models import Nutrient
from menuplanning.hotels.tenancy import HotelOwned
from optimisation.engine.checker import Checker
from optimisation.engine.problem import Problem
from optimisation.engine.reading import parse_problem
from optimisation.targets.freezing import Frozen


class FrozenProblem(HotelOwned):
    """The targets and the catalogue as they stood at one moment. It never changes."""

    content = models.BinaryField()  # the problem file, gzipped
    digest = models.CharField(max_length=64)
    left_out = models.JSONField(default=list)  # [{"code", "name", "reasons"}]
    # Kg CO2e a serving, by dish, where known. The problem itself has it only under a carbon cap.
    carbon = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.digest[:12]

    @classmethod
    def store(cls, frozen: Frozen, catalogue: Catalogue | None = None) -> "FrozenProblem":
        catalogue = catalogue or Catalogue()
        carbon = {
            code: catalogue.figures(dish).nutrients.get(Nutrient.CARBON) for code, dish in catalogue.dishes.items()
        }
        known = {code: kg for code, kg in carbon.items() if kg is not None}
        return cls._create(frozen.problem, left_out=[asdict(dish) for dish in frozen.left_out], carbon=known)

    def store_variant(self, problem: Problem) -> "FrozenProblem":
        """The same dishes under other rules, such as a draft's locks or an eased limit."""
        return self._create(problem, left_out=self.left_out, carbon=self.carbon)

    @classmethod
    def _create(cls, problem: Problem, **about: object) -> "FrozenProblem":
        text = json.dumps(problem.to_json(), ensure_ascii=False, separators=(",", ":")).encode()
        content = gzip.compress(text, compresslevel=3, mtime=0)
        return cls.objects.create(content=content, digest=hashlib.sha256(text).hexdigest(), **about)

    @property
    def problem(self) -> Problem:
        return self.checker.problem

    @cached_property
    def checker(self) -> Checker:
        return _checker_of(bytes(self.content))

    def delete_if_unused(self) -> None:
        for relation in self._meta.get_fields(include_hidden=True):
            if isinstance(relation, models.ForeignObjectRel):
                users = relation.field.model._base_manager.filter(**{relation.field.name: self})
                if users.exists():
                    return
        self.delete()


@lru_cache(maxsize=16)
def _checker_of(content: bytes) -> Checker:
    """Cached because parsing takes longer than an edit. The key is the content, so no hotel can get another's."""
    return Checker(parse_problem(json.loads(gzip.decompress(content)), may_be_empty=True))
