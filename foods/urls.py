from django.urls import path

from foods import views
from foods.library import views as library

app_name = "foods"
urlpatterns = [
    path("data-health/", views.health, name="health"),
    path("data-health/checked/", views.reviewed, name="reviewed"),
    path("data-health/serve/", views.serve, name="serve"),
    path("library/", library.library, name="library"),
    path("library/match/", library.match, name="match"),
    path("library/match/<int:pk>/", library.guesses, name="guesses"),
    path("price-changes/", views.price_moves, name="price_moves"),
    path("catalogue-history/", views.history, name="history"),
]
