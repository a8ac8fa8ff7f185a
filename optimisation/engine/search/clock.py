"""What paces the search: the time, or with a work limit the moves tried, so that a run can be repeated exactly."""

import threading
from dataclasses import dataclass, field, replace

from ..result import Settings

STEPS_PER_WORK = 1_000_000
# Turns steps into the seconds that schedules are written in. It need not match the machine.
STEPS_PER_SECOND = 6_000_000


@dataclass
class Clock:
    settings: Settings
    end: float
    steps: int = 0
    halted: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of(cls, settings: Settings) -> "Clock":
        return cls(
            settings, settings.seconds if settings.work is None else settings.work * STEPS_PER_WORK / STEPS_PER_SECOND
        )

    @property
    def repeatable(self) -> bool:
        return self.settings.work is not None

    @property
    def now(self) -> float:
        return self.steps / STEPS_PER_SECOND if self.repeatable else self.settings.elapsed

    @property
    def stopped(self) -> bool:
        return self.halted.is_set() or (self.settings.stop is not None and self.settings.stop.is_set())

    @property
    def left(self) -> float:
        return 0.0 if self.stopped else max(0.0, self.end - self.now)

    def until(self, seconds: float) -> "Clock":
        """A clock for a part of the run or another thread. It ends sooner, and counts its own steps."""
        return replace(self, end=self.now + min(seconds, self.left))

    def share(self, share: float) -> "Clock":
        return self.until(share * self.left)

    def catch_up(self, *parts: "Clock") -> None:
        self.steps = max(self.steps, *(part.steps for part in parts))
