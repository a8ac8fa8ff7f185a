from optimisation.targets.admin import targets

__all__ = ["targets"]
