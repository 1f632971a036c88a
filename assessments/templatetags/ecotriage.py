from collections.abc import Iterable
from datetime import datetime

from django import template
from django.utils import timezone
from django.utils.html import format_html
from django.utils.timesince import timesince

from assessments.kit import phrasing

register = template.Library()
register.filter("exact", phrasing.exact)
register.filter("brief", phrasing.brief)
register.filter("signed", phrasing.signed)
register.filter("percent", phrasing.percent)


@register.filter
def rounded(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else phrasing.rounded(value, digits)


@register.filter
def probability(value: float | None) -> str:
    return "–" if value is None else phrasing.probability(value)


@register.filter
def counted(number: int, nouns: str) -> str:
    """`3|counted:"fishery,fisheries"`"""
    return phrasing.counted(number, *nouns.split(","))


@register.filter
def moment(value: datetime | None) -> str:
    if value is None:
        return ""
    local = timezone.localtime(value)
    return format_html('<time datetime="{}">{} {}</time>', local.isoformat(), local.day, f"{local:%b %Y, %H:%M %Z}")


@register.filter
def ago(value: datetime) -> str:
    seconds = (timezone.now() - value).total_seconds()
    if seconds < 120:
        return f"{phrasing.counted(max(0, round(seconds)), 'second')} ago"
    return f"{timesince(value)} ago"


@register.filter
def fine(value: float) -> str:
    """For a value of any scale, with enough digits to tell it from its neighbours."""
    digits = min(phrasing.useful_digits([value], least=3), 4) if abs(value) < 100 else 0
    return phrasing.rounded(value, digits)


@register.simple_tag
def category(word: str, levels: Iterable[tuple[str, str]] | None = None) -> str:
    """A category as a coloured label. Low, medium and high need no `levels`."""
    if not word:
        return ""
    level = dict(levels or ()).get(word)
    if not level:
        level = word if word in ("low", "medium", "high") else "none"
    return format_html('<span class="level level-{}">{}</span>', level, word.capitalize())
