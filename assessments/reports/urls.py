from django.urls import include, path

from assessments.reports import views

of_assessment = [
    path("", views.report_text, name="report-text"),
    path("preview/", views.preview, name="report-preview"),
    path("<int:report_id>/", views.job_page, name="report-job"),
    path("<int:report_id>/file/", views.job_file, name="report-file"),
]
urlpatterns = [
    path("agency/", views.agency, name="agency"),
    path("assessments/<int:assessment_id>/report/", include(of_assessment)),
]
