from django.urls import path

from optimisation.planning.home import home

urlpatterns = [path("", home, name="home")]
