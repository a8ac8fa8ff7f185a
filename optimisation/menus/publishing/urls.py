from django.urls import path

from optimisation.menus.publishing.pages import published, staff

app_name = "publishing"
urlpatterns = [
    path("today/", staff.today, name="today"),
    path("tomorrow/", staff.tomorrow, name="tomorrow"),
    path("week/", staff.week, name="week"),
    path("diet/", staff.diet, name="diet"),
    path("published/", published.publications, name="list"),
    path("published/new/<int:pk>/", published.publish, name="publish"),
    path("published/versions/<int:pk>/", published.version, name="version"),
    path("published/<int:pk>/withdraw/", published.withdraw, name="withdraw"),
]
