from django.urls import include, path

from assessments.home.views import assessments, copying, home, manual, members, status

of_assessment = [
    path("", assessments.overview, name="assessment"),
    path("edit/", assessments.edit, name="assessment-edit"),
    path("start-from/", copying.start_from, name="assessment-copy"),
    path("archive/", assessments.archive, name="assessment-archive"),
    path("report.pdf", assessments.report, name="assessment-pdf"),
    path("report.docx", assessments.report, {"extension": "docx"}, name="assessment-docx"),
    path("since-approval/", assessments.since_approval, name="since-approval"),
    path("members/", members.members, name="members"),
    path("members/<int:membership_id>/", members.change, name="member-change"),
]
urlpatterns = [
    path("assessments/<int:assessment_id>/", include(of_assessment)),
    path("", home.home, name="home"),
    path("notices/dismiss/", home.dismiss_notices, name="notices-dismiss"),
    path("healthz", status.health, name="health"),
    path("status/", status.status, name="status"),
    path("help/<path:page>", manual.manual, name="help"),
    path("assessments/new/", assessments.create, name="assessment-new"),
]
