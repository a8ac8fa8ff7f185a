"""Where a new menu begins."""

import datetime

from menuplanning.hotels.dates import ONE_DAY
from optimisation.publishing.schedule import published_until


def next_start_date(today: datetime.date) -> datetime.date:
    """The first day that has no published menu after it."""
    last = published_until()
    return max(today, last + ONE_DAY) if last else today
