from django.urls import URLPattern, URLResolver, include, path

from maps.views import exploring, options, sensitivities, studies, zones

app_name = "maps"
of_study = [
    path("", studies.study_page, name="study"),
    path("settings/", studies.settings_form, name="settings"),
    path("delete/", studies.delete, name="delete"),
    path("layers/<int:layer_id>/", studies.layer_page, name="layer"),
    path("layers/<int:layer_id>/picture.png", studies.picture, name="layer-picture"),
    path("layers/<int:layer_id>/remove/", studies.remove_layer, name="layer-remove"),
    path("sensitivities/", sensitivities.grid, name="sensitivities"),
    path("sensitivities/save/", sensitivities.save, name="sensitivity-save"),
    path("sensitivities.<sheet:extension>", sensitivities.sheet, name="sensitivities-sheet"),
    path("zones/", zones.zone_list, name="zones"),
    path("zones/divide/", zones.divide, name="zones-divide"),
    path("zones/<int:zone_id>/remove/", zones.remove, name="zone-remove"),
]
of_assessment: list[URLPattern | URLResolver] = [
    path("", studies.study_list, name="list"),
    path("<int:study_id>/", include(of_study)),
    path("options/<int:option_id>/changes/", options.add_change, name="change-add"),
    path("options/<int:option_id>/changes/<int:change_id>/remove/", options.remove_change, name="change-remove"),
]
of_run = [
    path("picture/", exploring.picture, name="picture"),
    path("cell/", exploring.cell, name="cell-picture"),
    path("map.tif", exploring.geotiff, name="geotiff-file"),
    path("cells.csv", exploring.cells, name="cells-file"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/maps/", include(of_assessment)),
    path("runs/<int:run_id>/map/", include(of_run)),
]
