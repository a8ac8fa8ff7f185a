from django.urls import path

from optimisation.publishing.views import guests

app_name = "guests"
urlpatterns = [
    path("<slug:token>/", guests.page, name="page"),
    path("<slug:token>/menu.ics", guests.feed, name="feed"),
]
