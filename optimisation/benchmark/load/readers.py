"""People who read pages from a server on this machine, over HTTP."""

import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client


@dataclass
class Timings:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)


def log_in(user: User) -> str:
    """The cookie of a new session."""
    client = Client()
    client.force_login(user)
    return f"{settings.SESSION_COOKIE_NAME}={client.session.session_key}"


class Reader:
    def __init__(self, cookie: str, port: int, pages: dict[str, str]) -> None:
        self.cookie = cookie
        self.connection, self.pages = HTTPConnection("127.0.0.1", port, timeout=60), pages

    def read(self, page: str, timings: Timings) -> None:
        # Whoever is at the login page has no session.
        headers = {} if page == "login" else {"Cookie": self.cookie}
        started = time.perf_counter()
        try:
            self.connection.request("GET", self.pages[page], headers=headers)
            response = self.connection.getresponse()
            response.read()
        except (OSError, HTTPException) as error:
            self.connection.close()
            timings.errors.append(f"{page}: {error!r}")
            return
        timings.seconds[page].append(time.perf_counter() - started)
        if response.status != 200:
            timings.errors.append(f"{page}: {response.status}")


def read_together(readers: list[Reader], pages: list[str], seconds: float, mean_pause: float) -> Timings:
    timings, end = Timings({page: [] for page in pages}), time.monotonic() + seconds

    def keep_reading(number: int) -> None:
        dice = random.Random(number)
        while time.monotonic() < end:
            time.sleep(dice.uniform(0, 2 * mean_pause))
            readers[number].read(dice.choice(pages), timings)

    with ThreadPoolExecutor(len(readers)) as pool:
        list(pool.map(keep_reading, range(len(readers))))
    return timings


def read_in_turn(readers: list[Reader], rounds: int) -> list[Timings]:
    """Each page alone, from each server in turn, so that all meet the same machine. A first round warms them."""
    timings = [Timings() for _ in readers]
    for records in [[Timings() for _ in readers], *[timings] * rounds]:
        for page in readers[0].pages:
            for reader, record in zip(readers, records, strict=True):
                reader.read(page, record)
    return timings
