from django.urls import include, path

from assessments.options import views

of_assessment = [
    path("<int:option_id>/", views.option_page, name="option"),
    path("<int:option_id>/details/", views.details, name="option-details"),
    path("<int:option_id>/delete/", views.delete, name="option-delete"),
    path("<slug:method_key>/", views.option_list, name="options"),
    path("<slug:method_key>/new/", views.new, name="option-new"),
]
urlpatterns = [path("assessments/<int:assessment_id>/options/", include(of_assessment))]
