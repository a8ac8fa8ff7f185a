from django import template

from optimisation.publishing import phrasing

register = template.Library()
for write in (
    phrasing.staff_day,
    phrasing.guest_day,
    phrasing.span,
    phrasing.amount,
    phrasing.pack_size,
):
    register.filter(write)
