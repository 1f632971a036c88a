"""The changes of a management option: listing, adding, editing and removing them."""

from dataclasses import dataclass

from django.contrib import messages
from django.forms import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from msgspec.structs import replace

from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError, refuse
from assessments.models import Membership, Option, Options
from assessments.options import making
from assessments.options.views import open_option, show_option
from assessments.web.access import member_of
from assessments.web.pages import flash_problems, locked_if_posting, page_of, posted, show
from riskscoring import editing
from riskscoring.analysis.options import sentences
from riskscoring.analysis.options.effects import effect_on_categories
from riskscoring.analysis.options.overlay import Baseline, Overlay
from riskscoring.analysis.options.result import Reach, Skipped, Why
from riskscoring.domain.options import Change
from riskscoring.domain.scheme import Scheme
from riskscoring.forms.options import AmountForm, ChangeForm, WhatIfForm
from riskscoring.models import Stock
from riskscoring.options import storage
from riskscoring.schemes import load_scheme


@dataclass(frozen=True)
class ChangeRow:
    pk: int
    change: Change
    applies: bool
    effect: str
    skipped: list[str]


def _open(member: Membership, option_id: int) -> Option:
    return open_option(member, option_id, method_key=storage.METHOD_KEY)[0]


def _all_changes(option: Option) -> list[Change]:
    """Those of its parts, and then its own."""
    [measure] = storage.measures(Options(option.assessment, option.method_key, ""), [option])
    return measure.changes


def _deed(overlay: Overlay) -> str:
    """Nothing while the scheme is still being built."""
    return "" if overlay.baseline.record.scheme.run_problems() else sentences.deed(effect_on_categories(overlay))


def changes_context(request: HttpRequest, member: Membership, option: Option) -> dict[str, object]:
    record, changes = storage.record_of(member.assessment), _all_changes(option)
    overlay = Overlay(Baseline(record), changes)
    own = storage.stored_changes([option])[option.pk]
    reaches = overlay.reaches[len(changes) - len(own) :]
    rows = []
    for (pk, change), reach in zip(own.items(), reaches, strict=False):
        skipped = sentences.skipped_in_words(record, reach)
        rows.append(ChangeRow(pk, change, reach.applies, sentences.reach_in_words(reach), skipped))
    return {
        "page": page_of(request, rows),
        "deed": _deed(overlay) if changes else "",
        "unready": record.scheme.run_problems(),
        "idle": sum(not reach.applies for reach in overlay.reaches),
        "caveat": sentences.CAVEAT,
        "form": ChangeForm(None, member.assessment, load_scheme(member.assessment)) if member.can_edit else None,
    }


@require_POST
def add(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with member.assessment.locked():
        option = _open(member, option_id)
        form = ChangeForm(request.POST, member.assessment, load_scheme(member.assessment))
        if form.is_valid():
            try:
                changes, known = form.changes(), storage.known_in(member.assessment)
                refuse(problem for change in changes for problem in known.problems(change).values())
                storage.add_changes(option, changes)
            except InputError as error:
                form.add_error(None, str(error))
            else:
                messages.success(request, f"Added {counted(len(changes), 'change')}.")
                return redirect(option)
    return show_option(request, member, option_id, form=form)


@require_POST
def stock_choices(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    """The form's list of stocks, as its filters change."""
    member = member_of(request, assessment_id, "edit")
    _open(member, option_id)
    form = ChangeForm(request.POST, member.assessment, load_scheme(member.assessment))
    return render(request, "riskscoring/options/stock_choices.html", {"form": form})


@require_POST
def preview(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    """What the change in the form would touch, as it is filled in. Nothing is saved."""
    member = member_of(request, assessment_id, "edit")
    option = _open(member, option_id)
    form = ChangeForm(request.POST, member.assessment, load_scheme(member.assessment))
    form.fields["reason"].required = False
    context: dict[str, object] = {"attribute": form.chosen_attribute}
    if form.is_valid():
        record, earlier = storage.record_of(member.assessment), _all_changes(option)
        overlay = Overlay(Baseline(record), earlier + form.changes())
        reach = _together(overlay.reaches[len(earlier) :])
        context["scope"] = counted(len(form.ticked), "ticked stock") if form.ticked else form.changes()[0].scope
        context["effect"] = sentences.reach_in_words(reach)
        context["skipped"] = sentences.skipped_in_words(record, reach)
        context["deed"] = _deed(overlay)
    elif form.chosen_attribute:
        context["problems"] = [errors[0] for errors in form.errors.values()]
    return render(request, "riskscoring/options/preview.html", context)


def _together(reaches: list[Reach]) -> Reach:
    """Of one change that is made to several stocks."""
    skipped: dict[Why, list[int]] = {}
    for reach in reaches:
        for each in reach.skipped:
            skipped.setdefault(each.why, []).extend(each.stocks)
    return Reach(
        changed=sum(reach.changed for reach in reaches),
        same=sum(reach.same for reach in reaches),
        overridden=sum(reach.overridden for reach in reaches),
        skipped=[Skipped(why, stocks) for why, stocks in skipped.items()],
    )


@require_POST
def remove(request: HttpRequest, assessment_id: int, option_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    ticked = set(request.POST.getlist("change"))
    with member.assessment.locked():
        option = _open(member, option_id)
        rows = [row for row in option.score_changes.all() if str(row.pk) in ticked]
        storage.remove_changes(rows)
    if rows:
        messages.success(request, f"Removed {counted(len(rows), 'change')}.")
    else:
        messages.error(request, "Tick a change first.")
    return redirect(option)


def edit(request: HttpRequest, assessment_id: int, option_id: int, change_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    with locked_if_posting(request, member.assessment):
        option = _open(member, option_id)
        row = get_object_or_404(option.score_changes, pk=change_id)
        old = row.frozen()
        form = AmountForm(posted(request), load_scheme(member.assessment), old)
        if form.is_valid():
            storage.replace_change(row, form.change(old.fishery, old.family, old.stock))
            return redirect(option)
    return show(request, member, "riskscoring/options/change.html", {"option": option, "form": form, "change": old})


def _tried_changes(request: HttpRequest, scheme: Scheme, stock: Stock) -> list[Change]:
    """The query names each attribute, since the scheme may have changed since the run that they were tried on."""
    attributes = {each.name: each for each in scheme.attributes}
    changes = []
    for name, text in zip(request.GET.getlist("attribute"), request.GET.getlist("score"), strict=False):
        if name not in attributes:
            raise InputError(f"“{name}” is no longer in the scheme. Run again, and try the scores there.")
        try:
            score = editing.part_field("score", attributes[name]).clean(text)
        except ValidationError:
            raise Http404 from None
        if score is not None:
            changes.append(Change(attribute=name, fishery=str(stock.fishery), stock=stock.name, score=score))
    if not changes:
        raise InputError("Try a score under “What if” first.")
    return changes


def what_if(request: HttpRequest, assessment_id: int, stock_id: int) -> HttpResponse:
    """Keeps the scores that were tried on a stock's page, as an option or part of one."""
    member = member_of(request, assessment_id, "edit")
    assessment, key = member.assessment, storage.METHOD_KEY
    stock = get_object_or_404(assessment.stocks, pk=stock_id)
    try:
        changes = _tried_changes(request, load_scheme(assessment), stock)
    except InputError as error:
        flash_problems(request, error)
        return redirect("options", assessment_id, key)
    name = making.free_name(assessment, key, "", f"What if: {changes[0].scope}")
    form = WhatIfForm(posted(request), assessment.options.filter(method_key=key), name)
    if form.is_valid():
        try:
            with assessment.locked():
                chosen = form.cleaned_data.get("option")
                option = (
                    _open(member, chosen.pk)
                    if chosen
                    else making.create(assessment, key, "", form.cleaned_data["name"])
                )
                storage.add_changes(option, [replace(each, reason=form.cleaned_data["reason"]) for each in changes])
            return redirect(option)
        except InputError as error:
            form.add_error(None, str(error))
    return show(request, member, "riskscoring/options/what_if.html", {"form": form, "changes": changes})
