from django.apps import AppConfig


class BenchmarkConfig(AppConfig):
    """An app only so that Django finds its commands."""

    name = "optimisation.benchmark"
