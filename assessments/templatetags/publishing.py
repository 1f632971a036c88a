"""Publishing, on the pages of rooms that know nothing of it."""

from django import template

from assessments.models import Assessment, Publication
from assessments.publishing import deciding, views

register = template.Library()
register.filter("publishing_obstacle", deciding.obstacle)
register.simple_tag(views.rule_context, name="publishing_rule")


@register.simple_tag
def published_ids(assessment: Assessment) -> set[int]:
    public = Publication.objects.open().filter(reassessment__assessment=assessment)
    return set(public.values_list("reassessment", flat=True))
