from rest_framework.routers import SimpleRouter

from optimisation.publishing.api import days, published

router = SimpleRouter(use_regex_path=False)
router.register("menus", published.PublishViewSet)
router.register("published", published.PublicationViewSet)
router.register("versions", published.VersionViewSet)
router.register("days", days.DayViewSet)
urlpatterns = router.urls
