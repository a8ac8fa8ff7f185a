from django.urls import path

from foods import views

app_name = "foods"
urlpatterns = [
    path("data-health/", views.health, name="health"),
    path("data-health/checked/", views.reviewed, name="reviewed"),
    path("library/", views.library, name="library"),
    path("price-changes/", views.price_moves, name="price_moves"),
    path("catalogue-history/", views.history, name="history"),
]
