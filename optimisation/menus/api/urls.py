from rest_framework.routers import SimpleRouter

from optimisation.menus.api.views import MenuViewSet

router = SimpleRouter(use_regex_path=False)
router.register("menus", MenuViewSet)
urlpatterns = router.urls
