from django.urls import path

from optimisation.menus.views import calendar, drafts, panels, reviews

app_name = "menus"
urlpatterns = [
    path("menus/", drafts.menu_list, name="list"),
    path("menus/enter/", drafts.enter, name="enter"),
    path("menus/compare/", reviews.compare, name="compare"),
    path("menus/<int:pk>/", calendar.calendar, name="calendar"),
    path("menus/<int:pk>/edit/", calendar.edit, name="edit"),
    path("menus/<int:pk>/dish/", panels.dish, name="dish"),
    path("menus/<int:pk>/add/", panels.add, name="add"),
    path("menus/<int:pk>/details/", panels.details, name="details"),
    path("menus/<int:pk>/savings/", reviews.savings, name="savings"),
    path("menus/<int:pk>/unpublished/", reviews.unpublished, name="unpublished"),
    path("menus/<int:pk>/drift/", reviews.drift, name="drift"),
    path("menus/<int:pk>/risk/", reviews.risk, name="risk"),
    path("menus/<int:pk>/left-out/", reviews.left_out, name="left_out"),
    path("menus/<int:pk>/download/", drafts.download_sheet, name="download"),
    path("menus/<int:pk>/duplicate/", drafts.duplicate, name="duplicate"),
    path("menus/<int:pk>/delete/", drafts.delete, name="delete"),
]
