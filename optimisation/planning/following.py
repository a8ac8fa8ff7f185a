import datetime

from optimisation.engine.problem import Day
from optimisation.targets.models import Targets


def days_before_start(targets: Targets, start_date: datetime.date) -> list[Day]:
    return []


def next_start_date(today: datetime.date) -> datetime.date:
    return today
