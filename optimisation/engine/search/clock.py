"""What the search's schedules follow: the time, or the moves tried, with which a run can be repeated exactly."""

import math
import threading
from dataclasses import dataclass, field, replace

from ..result import Settings

STEPS_PER_WORK = 1_000_000
# Turns steps into the seconds that schedules are written in. It need not match the machine.
STEPS_PER_SECOND = 6_000_000


@dataclass
class Clock:
    """The time left for a run or for one of its phases."""

    settings: Settings
    end: float
    # Whether it runs on steps. It may then still have a `deadline` in the run's elapsed seconds.
    repeatable: bool = False
    deadline: float = math.inf
    steps: int = 0
    halted: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of(cls, settings: Settings) -> "Clock":
        if settings.work is None:
            return cls(settings, settings.seconds)
        return cls(settings, settings.work * STEPS_PER_WORK / STEPS_PER_SECOND, repeatable=True)

    @property
    def now(self) -> float:
        return self.steps / STEPS_PER_SECOND if self.repeatable else self.settings.elapsed

    @property
    def stopped(self) -> bool:
        asked = self.settings.stop is not None and self.settings.stop.is_set()
        return asked or self.halted.is_set() or self.settings.elapsed > self.deadline

    @property
    def left(self) -> float:
        return 0.0 if self.stopped else max(0.0, self.end - self.now)

    def until(self, seconds: float) -> "Clock":
        """A clock for a part of the run or another thread. It ends sooner, and counts its own steps."""
        return replace(self, end=self.now + min(seconds, self.left))

    def share(self, share: float) -> "Clock":
        return self.until(share * self.left)

    def by_steps(self, least_seconds: float) -> "Clock":
        """A clock for work that is useless unless it is done in full, however busy the machine or late the start."""
        if self.repeatable:
            return self.until(self.left)
        deadline = max(self.settings.seconds, self.now + least_seconds)
        return replace(self, end=math.inf, repeatable=True, deadline=deadline)

    def catch_up(self, *parts: "Clock") -> None:
        """Count the steps that were made on clocks split off from this one."""
        self.steps = max(self.steps, *(part.steps for part in parts))
