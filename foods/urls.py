from django.urls import path

from foods import views

app_name = "foods"
urlpatterns = [
    path("data-health/", views.health, name="health"),
]
