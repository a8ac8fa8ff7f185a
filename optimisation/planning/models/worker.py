from django.db import models


class Worker(models.Model):
    """A worker process, on any machine, that has lately shown it is alive."""

    name = models.CharField(max_length=300, unique=True)  # host:pid
    beat_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
