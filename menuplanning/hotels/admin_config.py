from django.contrib.admin.apps import AdminConfig


class HotelAdminConfig(AdminConfig):
    default_site = "menuplanning.hotels.admin_site.HotelAdminSite"
