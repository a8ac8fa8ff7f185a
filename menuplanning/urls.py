from django.contrib import admin
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from menuplanning.accounts.views.logging_in import LoginView
from menuplanning.hotels import views
from menuplanning.operations.health import healthz

hotel_pages = [
    path("", include("optimisation.planning.urls")),
    path("", include("optimisation.menus.urls")),
    path("", include("optimisation.menus.publishing.urls")),
    path("", include("foods.urls")),
    path("", include("menuplanning.operations.hotel_urls")),
    path("", include("menuplanning.accounts.hotel_urls")),
]

urlpatterns = [
    path("", views.start, name="start"),
    path("hotels/", views.hotels, name="hotels"),
    path("healthz", healthz, name="healthz"),
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("", include("menuplanning.accounts.urls")),
    path("language/", include("django.conf.urls.i18n")),
    path("admin/", admin.site.urls),
    path("h/<slug:hotel>/", include(hotel_pages)),
    path("guests/", include("optimisation.menus.publishing.public_urls")),
]
