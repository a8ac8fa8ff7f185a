"""The base of every view under /api/v1/hotels/<slug>/."""

from contextlib import ExitStack
from typing import Any

from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, serializers, viewsets
from rest_framework.response import Response

from menuplanning.api.parsing import refuse_too_large
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_scope


class HotelView(generics.GenericAPIView):
    """Runs in the scope of the token's hotel. Handlers get `request.hotel` and `request.role`, and not the slug."""

    http_method_names = ["get", "head", "post", "patch", "delete"]
    # The least role for GET, and for the other methods. None lets nobody in.
    read_role: Role | None = None
    write_role: Role | None = None

    def dispatch(self, request: Any, *args: Any, hotel: str, **kwargs: Any) -> Any:
        self._slug = hotel
        with ExitStack() as self._scope:
            response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def perform_authentication(self, request: Any) -> None:
        hotel = request.auth.hotel
        role = hotel.role_of(request.user)
        if role is None:
            raise exceptions.AuthenticationFailed
        # The slug is never looked up, so another hotel's cannot answer differently from one that nobody has.
        if hotel.slug != self._slug:
            raise exceptions.NotFound(_("This token is for /api/v1/hotels/%s/ alone.") % hotel.slug)
        request.hotel, request.role = hotel, role
        self._scope.enter_context(hotel_scope(hotel))

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        refuse_too_large(request)
        if request.method in ("POST", "PATCH") and request.query_params:
            # Ignored, `?dry_run=true` would import for real.
            message = _("A %s takes its fields in the body, not in the address.") % request.method
            raise exceptions.ValidationError(dict.fromkeys(request.query_params, message), "unknown")

    def http_method_not_allowed(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        message = _("This address takes only: %s.") % ", ".join(self.allowed_methods)
        raise exceptions.MethodNotAllowed(request.method, message)

    def show(self, serializer: type[serializers.Serializer], thing: Any, status: int = 200) -> Response:
        return Response(serializer(thing, context=self.get_serializer_context()).data, status)


class HotelViewSet(viewsets.ViewSetMixin, HotelView):
    lookup_value_converter = "int"


class HotelSerializer(serializers.ModelSerializer):
    today = serializers.DateField()
    role = serializers.SerializerMethodField(help_text="The token's: staff, chef or manager.")

    class Meta:
        model = Hotel
        fields = ["slug", "name", "currency", "time_zone", "locale", "allergen_list", "today", "role"]

    def get_role(self, hotel: Hotel) -> str:
        return str(self.context["request"].role.value)


class AboutView(HotelView):
    read_role = Role.STAFF
    serializer_class = HotelSerializer

    @extend_schema(summary="Read the hotel and the token's role")
    def get(self, request: Any) -> Response:
        """All money is in this hotel's currency, and all days are in its time zone."""
        return self.show(HotelSerializer, request.hotel)
