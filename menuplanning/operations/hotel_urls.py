from django.urls import path

from menuplanning.operations import views

app_name = "hotel"
urlpatterns = [
    path("settings/", views.hotel_settings, name="settings"),
    path("settings/download/", views.download_everything, name="download"),
]
