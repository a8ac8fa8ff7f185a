from django.urls import include, path

from optimisation.planning.pages import home, plan, run

pages = [
    path("plan/", plan.plan, name="plan"),
    path("plan/menus/<int:pk>/replan/", plan.replan, name="replan"),
    path("plan/runs/<int:pk>/", run.show, name="run"),
    path("plan/runs/<int:pk>/progress/", run.progress, name="run_progress"),
    path("plan/runs/<int:pk>/problem/", run.download_problem, name="run_problem"),
    path("plan/runs/<int:pk>/cancel/", run.cancel, name="cancel_run"),
    path("plan/runs/<int:pk>/use-best/", run.use_best, name="use_best"),
    path("plan/runs/<int:pk>/keep-nearest/", run.keep_nearest, name="keep_nearest"),
]

urlpatterns = [path("", home.home, name="home"), path("", include((pages, "planning")))]
