from django import template

from optimisation.menus.publishing import wording

register = template.Library()
for write in (wording.staff_day, wording.guest_day, wording.span, wording.amount, wording.pack_size, wording.gaps_in):
    register.filter(write)
