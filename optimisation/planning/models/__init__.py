from optimisation.planning.models.money import FixedCosts, Revenue
from optimisation.planning.models.run import Run
from optimisation.planning.models.study import Study, StudyPoint
from optimisation.planning.models.worker import Worker

__all__ = ["FixedCosts", "Revenue", "Run", "Study", "StudyPoint", "Worker"]
