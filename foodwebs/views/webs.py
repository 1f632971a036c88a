"""The list of webs, and one web's picture, settings and files."""

from django.contrib import messages
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from msgspec.structs import replace

from assessments.kit.problems import InputError
from assessments.models import Membership
from assessments.registry import methods
from assessments.runs.standings import standing_of, standings
from assessments.web.access import Need, member_of, need_of
from assessments.web.edit_conflicts import stamp
from assessments.web.pages import download, flash_problems, locked_if_posting, posted, show, table_download
from foodwebs import storage
from foodwebs.analysis import FOODWEB, terms
from foodwebs.domain import Communities, counted_nodes
from foodwebs.engine.communities import Drawing, draw
from foodwebs.engine.motifs import MOTIFS
from foodwebs.formats import export
from foodwebs.forms import CopyForm, LinkForm, WebForm, WebSettingsForm
from foodwebs.inputs import freeze
from foodwebs.models import Node, Web, with_sizes
from foodwebs.views import pictures


def open_web(request: HttpRequest, assessment_id: int, web_id: int, need: Need = "view") -> tuple[Membership, Web]:
    member = member_of(request, assessment_id, need)
    return member, get_object_or_404(member.assessment.webs, pk=web_id)


def web_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment = member.assessment
    results = {each.target.key: each.result for each in standings(assessment, methods["foodweb"])}
    scenarios = {each.target.key: each for each in standings(assessment, methods["foodweb-scenario"])}
    options = {each.target.key: each for each in standings(assessment, methods["foodweb-options"])}
    webs = []
    for web, size, non_living in with_sizes(assessment.webs.all()):
        key = str(web.pk)
        webs.append((web, counted_nodes(size, non_living), results.get(key), scenarios.get(key), options.get(key)))
    context = {
        "webs": webs,
        "groups": assessment.stressor_groups.prefetch_related("members__stressor"),
        "comparison": standing_of(assessment, methods["foodweb-comparison"], ""),
    }
    return show(request, member, "foodwebs/webs.html", context)


def new_web(request: HttpRequest, assessment_id: int, web_id: int | None = None) -> HttpResponse:
    """An empty web, or a copy of another."""
    member = member_of(request, assessment_id, "edit")
    with locked_if_posting(request, member.assessment):
        original = get_object_or_404(member.assessment.webs, pk=web_id) if web_id else None
        form = CopyForm(posted(request), original) if original else WebForm(posted(request), member.assessment)
        if form.is_valid():
            if isinstance(form, CopyForm):
                return redirect(form.save())
            return redirect(member.assessment.webs.create(name=form.cleaned_data["name"]))
    return show(request, member, "foodwebs/new.html", {"form": form, "original": original})


def web_page(request: HttpRequest, assessment_id: int, web_id: int) -> HttpResponse:
    member, web = open_web(request, assessment_id, web_id, need_of(request))
    with locked_if_posting(request, member.assessment):
        form = LinkForm(posted(request), web, initial={"consumer": request.GET.get("consumer", "")})
        if form.is_valid():
            announce_link(request, form)
            return redirect(web)
    context = {
        "web": web,
        "form": form,
        "names": web.nodes.values_list("name", flat=True),
        "suggested": suggested_nodes(web),
        "has_stressors": web.stressors.filter(counts=True).exists(),
        "standing": standing_of(member.assessment, methods["foodweb"], str(web.pk)),
    }
    return show(request, member, "foodwebs/web.html", context)


def suggested_nodes(web: Web) -> list[Node]:
    """Those whose names suggest that they are non-living, and of which nobody has said."""
    return [node for node in web.nodes.filter(non_living=None) if node.plain.awaits_mark]


def announce_link(request: HttpRequest, form: LinkForm) -> None:
    link, added = form.save()
    message = f"Added: {link}."
    if added:
        message += f" New to this web: {' and '.join(added)}."
    messages.success(request, message)


def picture(request: HttpRequest, assessment_id: int, web_id: int) -> HttpResponse:
    """Loaded after its page, since a large web takes a moment."""
    # Imported here, so that the server starts without matplotlib.
    from foodwebs.analysis.figures.drawing import web_figure

    _, web = open_web(request, assessment_id, web_id)
    inputs = replace(freeze(web), exposures={}, groups={}, communities=Communities())
    if "species" in request.GET:
        return pictures.picked(request, inputs)

    narrow = "narrow" in request.GET

    def drawn() -> dict[str, object]:
        facts = terms.structure_facts(FOODWEB.compute(inputs, 1).structure)
        return {"figure": web_figure(inputs, narrow=narrow), "facts": facts}

    context: dict[str, object] = {"choices": pictures.choices(inputs), "picker_url": request.path}
    if inputs.nodes:
        context.update(cache.get_or_set(f"web-picture-{stamp([inputs, narrow])}", drawn, 3600) or {})
    context["weak"] = web.links.count() - len(inputs.resources)
    return render(request, "foodwebs/parts/picture.html", context)


def settings_form(request: HttpRequest, assessment_id: int, web_id: int) -> HttpResponse:
    member, web = open_web(request, assessment_id, web_id, need_of(request))
    with locked_if_posting(request, member.assessment):
        web.refresh_from_db()
        form = WebSettingsForm(posted(request), web)
        if form.is_valid():
            was_exploratory = web.exploratory
            form.save(web)
            message = "Saved. The next run will use these settings."
            if web.exploratory != was_exploratory:
                standing = "exploratory" if web.exploratory else "of record"
                message += f" {web.name} is now {standing}; earlier runs and reassessments keep their labels."
            messages.success(request, message)
            return redirect(web)
    return show(request, member, "foodwebs/settings.html", {"web": web, "form": form})


@require_POST
def delete(request: HttpRequest, assessment_id: int, web_id: int) -> HttpResponse:
    member, web = open_web(request, assessment_id, web_id, "edit")
    with member.assessment.locked():
        storage.delete_web(web)
    messages.success(request, f"Removed {web.name}. Its finished runs stay under Runs.")
    return redirect("webs:list", assessment_id)


def export_file(
    request: HttpRequest, assessment_id: int, web_id: int, part: str = "", extension: str = ""
) -> HttpResponse:
    member, web = open_web(request, assessment_id, web_id)
    stored = storage.load_nodes(web)
    marks = ["illustrative" if member.assessment.illustrative else "", "exploratory" if web.exploratory else ""]
    nodes, ids = list(stored.values()), list(stored)
    if not part:
        content = export.graphml(web.name, nodes, storage.load_links(web, ids))
        return download(content, "application/graphml+xml", web.name, *marks, extension="graphml")
    if part == "links":
        rows = export.link_list(nodes, storage.load_links(web, ids))
    elif part == "exposures":
        rows = export.exposure_table(nodes, storage.load_exposures(web, ids))
    elif part == "communities":
        try:
            rows = export.community_table(_communities_in_use(web))
        except InputError as error:
            flash_problems(request, error)
            return redirect("webs:settings", assessment_id, web_id)
    else:
        raise Http404
    return table_download(rows, extension, web.name, part, *marks)


def _communities_in_use(web: Web) -> dict[str, list[list[float]]]:
    if web.communities == "own":
        own = storage.load_communities(web)
        if not own:
            raise InputError(
                f"“{web.name}” is set to use its own communities, but none are stored. Import a set, or choose another."
            )
        return own
    drawing: Drawing = "default" if web.communities == "default" else "uniform"
    try:
        return {motif.name: draw(motif, drawing, web.pressure).tolist() for motif in MOTIFS}
    except ValueError as error:
        raise InputError(str(error)) from error
