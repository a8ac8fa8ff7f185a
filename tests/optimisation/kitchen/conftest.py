from tests.optimisation.publishing.conftest import clock, draft, published

__all__ = ["clock", "draft", "published"]
