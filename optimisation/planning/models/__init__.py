from optimisation.planning.models.run import Run
from optimisation.planning.models.study import Study, StudyPoint
from optimisation.planning.models.worker import Worker

__all__ = ["Run", "Study", "StudyPoint", "Worker"]
