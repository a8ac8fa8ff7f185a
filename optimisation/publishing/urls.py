from django.urls import path

from optimisation.publishing.views import files, guest_links, published, staff

app_name = "publishing"
urlpatterns = [
    path("today/", staff.today, name="today"),
    path("tomorrow/", staff.tomorrow, name="tomorrow"),
    path("week/", staff.week, name="week"),
    path("diet/", staff.diet, name="diet"),
    path("print/menu/", files.menu, name="menu_file"),
    path("print/card/", files.card, name="card"),
    path("print/labels/", files.labels, name="labels"),
    path("print/allergens/", files.allergens, name="allergens"),
    path("guest-links/", guest_links.links, name="links"),
    path("guest-links/<int:pk>/qr/", guest_links.qr_code, name="qr_code"),
    path("guest-links/<int:pk>/revoke/", guest_links.revoke, name="revoke"),
    path("published/", published.publications, name="list"),
    path("published/new/<int:pk>/", published.publish, name="publish"),
    path("published/versions/<int:pk>/", published.version, name="version"),
    path("published/versions/<int:pk>/file/", files.version, name="version_file"),
    path("published/<int:pk>/withdraw/", published.withdraw, name="withdraw"),
]
