from django.urls import path
from rest_framework.routers import SimpleRouter

from optimisation.menus.publishing.api import covers, days, kitchen, published

router = SimpleRouter(use_regex_path=False)
router.register("menus", published.PublishViewSet)
router.register("published", published.PublicationViewSet)
router.register("versions", published.VersionViewSet)
router.register("days", days.DayViewSet)
router.register("boards", covers.BoardViewSet)
router.register("covers", covers.CoversViewSet)
urlpatterns = [
    *router.urls,
    path("production/", kitchen.ProductionView.as_view(), name="production"),
    path("purchasing/", kitchen.PurchasingView.as_view(), name="purchasing"),
]
