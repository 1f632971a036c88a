from django.urls import path

from riskscoring.views import levers, options

urlpatterns = [
    path("levers/", levers.lever_page, name="levers"),
    path("levers.<sheet:extension>", levers.sheet, name="levers-sheet"),
    path("levers/option/", levers.make_option, name="levers-option"),
    path("<int:stock_id>/what-if/", options.what_if, name="what-if"),
    path("options/<int:option_id>/add/", options.add, name="option-add"),
    path("options/<int:option_id>/stocks/", options.stock_choices, name="option-stocks"),
    path("options/<int:option_id>/preview/", options.preview, name="option-preview"),
    path("options/<int:option_id>/remove/", options.remove, name="option-remove"),
    path("options/<int:option_id>/changes/<int:change_id>/", options.edit, name="option-change"),
]
