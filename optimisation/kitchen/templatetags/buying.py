from django import template

from optimisation.kitchen.purchasing import gaps_in

register = template.Library()
register.filter(gaps_in)
