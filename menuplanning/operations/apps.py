from django.apps import AppConfig


class OperationsConfig(AppConfig):
    """Running an installation, and what concerns a hotel as a whole. It may import every other part."""

    name = "menuplanning.operations"
