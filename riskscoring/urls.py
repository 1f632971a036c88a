from django.urls import URLPattern, URLResolver, include, path

from riskscoring.views import (
    disagreements,
    evidence,
    expert_urls,
    grid,
    life_history_urls,
    many,
    option_urls,
    schemes,
    settings,
    stocks,
)

app_name = "psa"
of_assessment: list[URLPattern | URLResolver] = [
    path("", stocks.stock_list, name="stocks"),
    path("change/", many.change_many, name="stocks-change"),
    path("fill/", many.fill, name="stocks-fill"),
    path("new/", stocks.stock_form, name="stock-new"),
    path("new/preview/", stocks.preview, name="stock-new-preview"),
    path("<int:stock_id>/preview/", stocks.preview, name="stock-preview"),
    path("<int:stock_id>/", stocks.stock_form, name="stock"),
    path("<int:stock_id>/delete/", stocks.delete, name="stock-delete"),
    path("<int:stock_id>/confirm/", stocks.confirm, name="stock-confirm"),
    path("export/<slug:layout>.<sheet:extension>", stocks.export, name="export"),
    *evidence.urlpatterns,
    *option_urls.urlpatterns,
    path("grid/", grid.grid, name="grid"),
    path("grid/save/", grid.save, name="grid-save"),
    path("scheme/", schemes.scheme_page, name="scheme"),
    path("scheme.toml", schemes.scheme_file, name="scheme-file"),
    path("scheme/details/", schemes.details, name="scheme-details"),
    path("scheme/replace/", schemes.replace_scheme, name="scheme-replace"),
    path("scheme/new/", schemes.attribute_form, name="attribute-new"),
    path("scheme/<int:attribute_id>/", schemes.attribute_form, name="attribute"),
    path("scheme/<int:attribute_id>/delete/", schemes.delete_attribute, name="attribute-delete"),
    path("scheme/<int:attribute_id>/rule/", stocks.rule, name="rule"),
    path("experts/", include(expert_urls.urlpatterns)),
    path("settings/", settings.settings_form, name="settings"),
    path("fisheries/", settings.fisheries, name="fisheries"),
    path("fisheries/settle/", disagreements.settle, name="fisheries-settle"),
    path("lookup/", settings.lookup, name="lookup"),
    path("lookup.<sheet:extension>", settings.lookup, name="lookup-sheet"),
]
urlpatterns = [path("assessments/<int:assessment_id>/stocks/", include(of_assessment)), *life_history_urls.urlpatterns]
