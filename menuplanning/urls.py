from django.contrib import admin
from django.contrib.auth.views import LogoutView
from django.urls import include, path, re_path

from menuplanning.accounts.views.logging_in import LoginView
from menuplanning.api import errors, reference
from menuplanning.api.views import AboutView
from menuplanning.hotels import views
from menuplanning.operations.healthz import healthz
from optimisation.kitchen import urls as kitchen_urls
from optimisation.publishing import urls as publishing_urls

hotel_pages = [
    path("", include("optimisation.planning.urls")),
    path("", include("optimisation.menus.urls")),
    # Staff see one section, and its addresses share one namespace.
    path("", include(([*publishing_urls.urlpatterns, *kitchen_urls.urlpatterns], publishing_urls.app_name))),
    path("", include("foods.urls")),
    path("", include("menuplanning.operations.hotel_urls")),
    path("", include("menuplanning.accounts.hotel_urls")),
]

hotel_api = [
    path("", AboutView.as_view(), name="hotel"),
    path("", include("foods.api.urls")),
    path("", include("optimisation.targets.api")),
    path("", include("optimisation.planning.api")),
    path("", include("optimisation.menus.api.urls")),
    path("", include("optimisation.publishing.api.urls")),
    path("", include("optimisation.kitchen.api.urls")),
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
    path("guests/", include("optimisation.publishing.public_urls")),
    path("api/v1/hotels/<slug:hotel>/", include((hotel_api, "api"))),
    path("api/v1/schema/", reference.schema, name="api-schema"),
    path("api/v1/docs/", reference.viewer, name="api-docs"),
    re_path(r"^api/(?P<rest>.*)", errors.unknown_address, name="api-unknown"),
]

handler500 = errors.server_error
