from django.urls import include, path

from optimisation.planning.views import advice, business, home, plan, run, setup, study

pages = [
    path("plan/", plan.plan, name="plan"),
    path("plan/simple-targets/", plan.fit_targets, name="fit_targets"),
    path("plan/menus/<int:pk>/replan/", plan.replan, name="replan"),
    path("plan/runs/<int:pk>/", run.show, name="run"),
    path("plan/runs/<int:pk>/progress/", run.progress, name="run_progress"),
    path("plan/runs/<int:pk>/problem/", run.download_problem, name="run_problem"),
    path("plan/runs/<int:pk>/cancel/", run.cancel, name="cancel_run"),
    path("plan/runs/<int:pk>/use-best/", run.use_best, name="use_best"),
    path("plan/runs/<int:pk>/keep-nearest/", run.keep_nearest, name="keep_nearest"),
    path("plan/runs/<int:pk>/follow-advice/", advice.follow, name="follow_advice"),
    path("studies/", study.studies, name="studies"),
    path("studies/budget/", study.studies, {"kind": "budget"}, name="budget_studies"),
    path("studies/size/", study.size, name="study_size"),
    path("studies/<int:pk>/", study.show, name="study"),
    path("studies/<int:pk>/stop/", study.stop, name="stop_study"),
    path("studies/<int:pk>/delete/", study.delete, name="delete_study"),
    path("business/", business.show, name="business"),
    path("business/terms/", business.terms, name="business_terms"),
    path("business/menus/<int:pk>/rules/", business.rules, name="rule_costs"),
    path("business/menus/<int:pk>/estimate/", business.estimate, name="estimate_rules"),
    path("business/estimates/<int:pk>/try/", business.try_easing, name="try_easing"),
    path("setup/", setup.setup, name="setup"),
    path("under-way/", home.under_way, name="under_way"),
    path("starter-catalogue/", home.add_starter_catalogue, name="add_starter_catalogue"),
]

urlpatterns = [path("", home.home, name="home"), path("", include((pages, "planning")))]
