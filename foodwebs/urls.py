from django.urls import URLPattern, URLResolver, include, path

from foodwebs.views import exposures, nodes, options, pictures, sources, webs

app_name = "webs"
of_web = [
    path("", webs.web_page, name="web"),
    path("picture/", webs.picture, name="picture"),
    path("settings/", webs.settings_form, name="settings"),
    path("copy/", webs.new_web, name="copy"),
    path("delete/", webs.delete, name="delete"),
    path("export/<slug:part>.<sheet:extension>", webs.export_file, name="export"),
    path("export.graphml", webs.export_file, name="graphml"),
    path("species/", nodes.node_list, name="nodes"),
    path("species/mark/", nodes.mark, name="node-mark"),
    path("species/<int:node_id>/", nodes.node_page, name="node"),
    path("species/<int:node_id>/remove/", nodes.remove, name="node-remove"),
    path("species/<int:node_id>/sources/", sources.node_sources, name="node-sources"),
    path("exposures/", exposures.grid, name="exposures"),
    path("exposures/tick/", exposures.tick, name="tick"),
    path("exposures/<int:stressor_id>/remove/", exposures.remove_stressor, name="stressor-remove"),
    path("option-without/", options.option_without, name="option-without"),
]
of_assessment: list[URLPattern | URLResolver] = [
    path("", webs.web_list, name="list"),
    path("new/", webs.new_web, name="new"),
    path("groups/new/", exposures.group_form, name="group-new"),
    path("groups/<int:group_id>/", exposures.group_form, name="group"),
    path("options/<int:option_id>/changes/new/", options.removal_form, name="removal-new"),
    path("options/<int:option_id>/changes/<int:removal_id>/", options.removal_form, name="removal"),
    path("<int:web_id>/", include(of_web)),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/webs/", include(of_assessment)),
    path("runs/<int:run_id>/web/", pictures.of_run, name="run-picture"),
]
