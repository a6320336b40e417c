from django import template

from assignments.grading.presence import is_paused_for

register = template.Library()
register.filter("grading_is_paused", is_paused_for)
