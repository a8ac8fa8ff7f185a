"""A limit on each token's requests in a minute, across processes that share only the database.

A write for every read would make reads queue for SQLite's one lock. So a process counts in memory, and reports to the
database, where it learns of the others, once in each twentieth of the limit. A token can thus pass its limit by up to
two twentieths for each further process, and a quiet token causes no write at all.
"""

import math
import threading
from collections import defaultdict
from dataclasses import dataclass
from time import time
from typing import Any

from django.conf import settings
from django.db.models import F
from rest_framework.throttling import BaseThrottle

from menuplanning.accounts.models import ApiToken
from menuplanning.api.models import RequestCount

REPORTS_TO_THE_LIMIT = 20


@dataclass
class _Count:
    known: int = 0  # of all processes
    unreported: int = 0


class Tally:
    """One process's view of the current minute."""

    def __init__(self) -> None:
        self._lock, self._minute = threading.Lock(), 0
        self._counts: dict[str, _Count] = defaultdict(_Count)

    def admits(self, token: ApiToken, minute: int, limit: int) -> bool:
        with self._lock:
            if minute > self._minute:
                self._minute = minute
                self._counts.clear()
            count = self._counts[token.secret_hash]
            if count.known >= limit:
                return False
            count.known += 1
            count.unreported += 1
            if count.unreported < limit / REPORTS_TO_THE_LIMIT:
                return True
            requests, count.unreported = count.unreported, 0
        total = _report(token, minute, requests)
        with self._lock:
            count.known = max(count.known, total + count.unreported)
        return total <= limit


def _report(token: ApiToken, minute: int, requests: int) -> int:
    counts = RequestCount.objects
    row, is_new = counts.get_or_create(token_id=token.pk, minute=minute, defaults={"requests": requests})
    if is_new:
        # The last minute stays, for a machine whose clock is a little behind.
        counts.filter(minute__lt=minute - 1).delete()
        return requests
    counts.filter(pk=row.pk).update(requests=F("requests") + requests)
    return row.requests + requests


class TokenThrottle(BaseThrottle):
    tally = Tally()

    def allow_request(self, request: Any, view: Any) -> bool:
        limit = settings.API_REQUESTS_A_MINUTE
        return not limit or self.tally.admits(request.auth, int(time() // 60), limit)

    def wait(self) -> int:
        return math.ceil(60 - time() % 60)
