"""What an option takes away from a web, and the stressors ranked as ideas for one."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.kit.names import name_key
from assessments.kit.phrasing import percent
from assessments.kit.problems import InputError
from assessments.models import Membership, Option, Options
from assessments.options import making
from assessments.options.views import method_and_target, open_option
from assessments.web.access import member_of
from assessments.web.pages import flash_problems, locked_if_posting, posted, record_or_404, show
from foodwebs import removals
from foodwebs.analysis import FOODWEB, gains
from foodwebs.analysis.options import WEB_OPTIONS
from foodwebs.analysis.options.plan import Change, reach, still_pressed, whom
from foodwebs.forms import RemovalForm
from foodwebs.models import Removal, Web
from foodwebs.views.webs import open_web


def web_of(option: Option) -> Web:
    return option.assessment.webs.get(pk=int(option.target))


def changes_context(option: Option) -> dict[str, object]:
    web, options = web_of(option), Options(option.assessment, option.method_key, option.target)
    inputs, uncounted, layers = removals.exposures_of(web), removals.uncounted(web), options.layers(option)
    stored, rows = removals.load(layers), []
    for layer in layers:
        for pk, change in stored[layer.pk].items():
            rows.append((layer, pk, change, whom(inputs, change, most=12), reach(inputs, change, uncounted)))
    offered = []
    for each in web.stressors.filter(counts=True).select_related("stressor"):
        if exposed := sum(map(bool, inputs.exposures.get(each.stressor.name, ()))):
            offered.append((each, exposed))
    masked = still_pressed(inputs, [change for own in stored.values() for change in own.values()])
    return {"web": web, "changes": rows, "offered": offered, "masked": masked}


def ideas_context(member: Membership, web: Web) -> dict[str, object]:
    run = member.assessment.runs.succeeded().filter(method_key=FOODWEB.key, target=str(web.pk)).first()
    ranking = gains.of_run(run.result()) if run else []
    longest = max((abs(row.gain.avoided) for row in ranking), default=0) or 1
    return {
        "web": web,
        "has_stressors": web.stressors.filter(counts=True).exists(),
        "ranked_run": run,
        "ranking": [(row, _share(row.gain), 100 * abs(row.gain.avoided) / longest) for row in ranking],
        "finding": gains.sentence(ranking),
        "meanings": {"summed_loss": gains.SUMMED_LOSS, "pooling": gains.POOLING},
    }


def _share(gain: gains.Gain) -> str:
    if gain.share is None:
        return "–"
    return percent(gain.share) if gain.share >= 0 else f"{percent(-gain.share)} worse"


def removal_form(
    request: HttpRequest, assessment_id: int, option_id: int, removal_id: int | None = None
) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with locked_if_posting(request, member.assessment):
        option, method, _ = open_option(member, option_id, method_key=WEB_OPTIONS.key)
        web = web_of(option)
        if removal_id is None:
            on_web = record_or_404(web.stressors, request.GET.get("stressor", ""))
            row = Removal(option=option, stressor=on_web.stressor)
        else:
            row = get_object_or_404(option.removals, pk=removal_id)
        if row.pk and "remove" in request.POST:
            row.delete()
            messages.success(request, f"The option no longer takes {row.stressor} away there.")
            return redirect(option)
        form = RemovalForm(posted(request), web, row)
        if form.is_valid():
            form.save()
            return redirect(option)
    context = {"option": option, "row": row, "form": form}
    return show(request, member, "foodwebs/removal.html", context, method.tab(member.assessment).url)


def _whole_removal(web: Web, name: str, kind: str) -> list[Change]:
    """Of a stressor or a group, as they are today: the run that ranked them may be older."""
    on_web = web.stressors.filter(counts=True)
    if kind == "group":
        groups = web.assessment.stressor_groups.filter(key=name_key(name))
        on_web, reason = on_web.filter(stressor__in_groups__group__in=groups), f"To see what ending {name} gains."
    else:
        on_web, reason = on_web.filter(stressor__key=name_key(name)), "To see what ending it gains."
    changes = [Change(stressor, None, reason) for stressor in on_web.values_list("stressor__name", flat=True)]
    if not changes:
        raise InputError(f"“{name}” no longer counts on this web. Run the web again, to rank today's stressors.")
    return changes


def _option_for(web: Web, name: str, changes: list[Change]) -> Option:
    """One that already does just this, or else a new one."""
    place = (web.assessment, WEB_OPTIONS.key, str(web.pk))
    options = Options(*place)
    for option, measure in zip(options.rows, removals.measures(options, options.rows), strict=True):
        is_whole = all(it.species is None for it in measure.changes)
        if is_whole and {it.stressor for it in measure.changes} == {it.stressor for it in changes}:
            return option
    option = making.create(*place, making.free_name(*place, f"Without {name}"))
    removals.add_all(option, web, [{"stressor": it.stressor, "reason": it.reason} for it in changes])
    return option


@require_POST
def option_without(request: HttpRequest, assessment_id: int, web_id: int) -> HttpResponse:
    """One click in the ranking. It names a `stressor` or a `group`."""
    member, web = open_web(request, assessment_id, web_id, "edit")
    method, target = method_and_target(member.assessment, WEB_OPTIONS.key, str(web.pk))
    kind = "group" if "group" in request.POST else "stressor"
    name = request.POST.get(kind, "").replace("\0", "")
    try:
        with member.assessment.locked():
            option = _option_for(web, name, _whole_removal(web, name, kind))
    except InputError as error:
        flash_problems(request, error)
        return redirect(method.list_url(assessment_id, target.key))
    messages.success(request, f"This option takes {name} away. The web itself is unchanged.")
    return redirect(option)
