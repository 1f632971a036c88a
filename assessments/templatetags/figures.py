from django import template
from django.template import Context
from django.urls import reverse

from assessments.kit.analysis import Figure, Section
from assessments.kit.reporting import standalone
from assessments.models import Run
from assessments.results import middleware
from assessments.results.figures import followed_table

register = template.Library()
register.filter("least_width", standalone.least_width)


@register.simple_tag(takes_context=True)
def figure_routes(context: Context, figure: Figure) -> dict[str, object]:
    """`url` draws it again, `follows` is the table whose filters it takes, and `stem` starts its files' addresses."""
    run, section, url = context.get("run"), context.get("section"), context.get("figure_url", "")
    follows = ""
    if not url and isinstance(run, Run) and isinstance(section, Section) and figure.key in section.figures:
        url, follows = reverse("run-figure", args=[run.pk, figure.key]), followed_table(run, figure.key)
    if url:
        return {"url": url, "follows": follows, "stem": url.rstrip("/")}
    request = context.get("request")
    return {"stem": middleware.offer(request, figure) if request else "", "without_data": not figure.data}
