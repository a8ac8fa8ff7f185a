import gzip
import hashlib
import json
from dataclasses import asdict
from functools import lru_cache

from django.db import models

from menuplanning.hotels.tenancy import HotelOwned
from optimisation.engine.problem import Problem
from optimisation.engine.reading import parse_problem
from optimisation.targets.freezing import Frozen


class FrozenProblem(HotelOwned):
    """The targets and the catalogue as they stood at one moment. It never changes."""

    content = models.BinaryField()  # the problem file, gzipped
    digest = models.CharField(max_length=64)
    left_out = models.JSONField(default=list)  # [{"code", "name", "reasons"}]
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.digest[:12]

    @classmethod
    def store(cls, frozen: Frozen) -> "FrozenProblem":
        text = json.dumps(frozen.problem.to_json(), ensure_ascii=False, separators=(",", ":")).encode()
        return cls.objects.create(
            content=gzip.compress(text, compresslevel=3, mtime=0),
            digest=hashlib.sha256(text).hexdigest(),
            left_out=[asdict(dish) for dish in frozen.left_out],
        )

    @property
    def problem(self) -> Problem:
        return _parsed(bytes(self.content))


@lru_cache(maxsize=16)
def _parsed(content: bytes) -> Problem:
    return parse_problem(json.loads(gzip.decompress(content)))
