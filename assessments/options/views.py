from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from assessments.kit.problems import InputError
from assessments.models import Assessment, Membership, Option, Options
from assessments.models.tracking import save_changes, stored_values
from assessments.options import making
from assessments.options.forms import OptionForm
from assessments.registry import OptionsMethod, Target, methods
from assessments.runs.standings import standing_of
from assessments.web.access import member_of, need_of
from assessments.web.pages import flash_problems, locked_if_posting, posted, show


def method_and_target(assessment: Assessment, method_key: str, target_key: str) -> tuple[OptionsMethod, Target]:
    """The method that compares options, and the target of record that they lie over."""
    method = methods.get(method_key)
    if not isinstance(method, OptionsMethod):
        raise Http404
    target = method.baseline.target(assessment, target_key)
    if target is None:
        raise Http404
    return method, target


def open_option(member: Membership, option_id: int, **filters: object) -> tuple[Option, OptionsMethod, Target]:
    option = get_object_or_404(member.assessment.options, pk=option_id, **filters)
    return option, *method_and_target(member.assessment, option.method_key, option.target)


def _show(
    request: HttpRequest, member: Membership, method: OptionsMethod, target: Target, page: str, /, **context: object
) -> HttpResponse:
    frame = {"method": method, "target": target, "list_url": method.list_url(member.assessment_id, target.key)}
    tab = method.tab(member.assessment)
    return show(request, member, f"assessments/options/{page}.html", {"tab": tab} | frame | context, tab.url)


def option_list(request: HttpRequest, assessment_id: int, method_key: str) -> HttpResponse:
    member = member_of(request, assessment_id, need_of(request))
    assessment = member.assessment
    method, target = method_and_target(assessment, method_key, request.GET.get("for", ""))
    with locked_if_posting(request, assessment):
        options = Options(assessment, method.key, target.key)
        if request.method == "POST":
            return _act_on_ticked(request, assessment, method, target, options)
    changes = method.changes(options.rows)
    rows = [(each, options.described(each), len(changes.get(each.pk, ()))) for each in options.rows]
    context = {"rows": rows, "standing": standing_of(assessment, method, target.key)}
    return _show(request, member, method, target, "list", **context, **method.ideas_context(request, member, target))


def _act_on_ticked(
    request: HttpRequest, assessment: Assessment, method: OptionsMethod, target: Target, options: Options
) -> HttpResponse:
    ticked = [each for each in options.rows if str(each.pk) in request.POST.getlist("option")]
    action, back = request.POST.get("action"), method.list_url(assessment.pk, target.key)
    if action == "combine" and len(ticked) > 1:
        name = making.free_name(assessment, method.key, target.key, " + ".join(each.name for each in ticked))
        try:
            making.create(assessment, method.key, target.key, name, ticked)
        except InputError as error:
            flash_problems(request, error)
        else:
            messages.success(request, f"“{name}” combines them, and follows any later change to them.")
    elif action in ("report", "leave-out") and ticked:
        for option in ticked:
            save_changes(option, {"reported": action == "report"})
        messages.success(request, "Saved. It holds from the next reassessment on.")
    else:
        messages.error(request, f"Tick {'two or more options' if action == 'combine' else 'an option'} first.")
    return redirect(back)


def new(request: HttpRequest, assessment_id: int, method_key: str) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    assessment = member.assessment
    method, target = method_and_target(assessment, method_key, request.GET.get("for", ""))
    with locked_if_posting(request, assessment):
        form = OptionForm(posted(request), assessment.options.filter(method_key=method.key, target=target.key))
        if form.is_valid():
            try:
                return redirect(making.create(assessment, method.key, target.key, **form.cleaned_data))
            except InputError as error:
                form.add_error(None, str(error))
    return _show(request, member, method, target, "details", form=form)


def option_page(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    return show_option(request, member_of(request, assessment_id), option_id)


def show_option(request: HttpRequest, member: Membership, option_id: int, **shown: object) -> HttpResponse:
    """A method's own views call this to show a refused form again, in `shown`."""
    option, method, target = open_option(member, option_id)
    options = Options(member.assessment, method.key, target.key)
    context = {"option": option, "parts": options.parts(option), "cost": options.cost(option)}
    context |= {**method.changes_context(request, member, option), **shown}
    return _show(request, member, method, target, "option", **context)


def details(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with locked_if_posting(request, member.assessment):
        option, method, target = open_option(member, option_id)
        peers = member.assessment.options.filter(method_key=method.key, target=target.key)
        stored = stored_values(option, "name", "description", "cost", "reported")
        form = OptionForm(posted(request), peers, option, initial=stored)
        if form.is_valid():
            save_changes(option, form.cleaned_data)
            return redirect(option)
    return _show(request, member, method, target, "details", form=form, option=option)


@require_POST
def delete(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with member.assessment.locked():
        option, method, target = open_option(member, option_id)
        try:
            making.delete(option)
        except InputError as error:
            flash_problems(request, error)
            return redirect(option)
    messages.success(request, f"“{option.name}” is deleted. The history can bring it back.")
    return redirect(method.list_url(assessment_id, target.key))
