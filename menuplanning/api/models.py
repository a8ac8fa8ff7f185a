from django.db import models


class RequestCount(models.Model):
    """How often a token was used in one minute, as far as the web processes have reported it."""

    # Not a link, so that revoking a token never waits for a count nor fails one.
    token_id = models.BigIntegerField()
    minute = models.BigIntegerField()  # since 1970
    requests = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["minute", "token_id"], name="one_count_a_minute")]

    def __str__(self) -> str:
        return f"{self.token_id}: {self.requests}"
