from django.urls import path

from optimisation.kitchen.views import covers, lists

urlpatterns = [
    path("kitchen/", lists.production, name="kitchen"),
    path("purchasing/", lists.purchasing, name="purchasing"),
    path("covers/", covers.covers, name="covers"),
]
