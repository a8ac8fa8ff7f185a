from django.contrib import admin

from foods import models
from menuplanning.hotels.scoped_admin import HotelAdmin, PlatformAdmin

admin.site.register([models.Dish, models.Recipe, models.Ingredient, models.Price], HotelAdmin)
admin.site.register([models.Family, models.FoodGroup, models.Course, models.Meal], HotelAdmin)
admin.site.register([models.LibraryFood, models.Nutrient, models.Allergen], PlatformAdmin)
