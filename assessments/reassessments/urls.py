from django.urls import include, path

from assessments.reassessments import views

of_assessment = [
    path("", views.reassessment_list, name="reassessments"),
    path("start/", views.start, name="reassessment-start"),
]
of_reassessment = [
    path("", views.reassessment_page, name="reassessment"),
    path("progress/", views.progress, name="reassessment-progress"),
    path("cancel/", views.cancel, name="reassessment-cancel"),
    path("report.pdf", views.stored_file, name="reassessment-pdf"),
    path("report.docx", views.stored_file, {"extension": "docx"}, name="reassessment-docx"),
    path("findings.<sheet:extension>", views.stored_file, name="reassessment-sheet"),
    path("tables/<slug:key>/", views.table, name="reassessment-table"),
    path("tables/<slug:key>.<sheet:extension>", views.table, name="reassessment-table-sheet"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/reassessments/", include(of_assessment)),
    path("reassessments/<int:reassessment_id>/", include(of_reassessment)),
]
