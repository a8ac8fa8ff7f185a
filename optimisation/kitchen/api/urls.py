from django.urls import path
from rest_framework.routers import SimpleRouter

from optimisation.kitchen.api import covers, lists

router = SimpleRouter(use_regex_path=False)
router.register("boards", covers.BoardViewSet)
router.register("covers", covers.CoversViewSet)
urlpatterns = [
    *router.urls,
    path("production/", lists.ProductionView.as_view(), name="production"),
    path("purchasing/", lists.PurchasingView.as_view(), name="purchasing"),
]
