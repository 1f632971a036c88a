from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from assessments.publishing import public, views


class PublishedFileConverter(StringConverter):
    regex = "pdf|csv"


register_converter(PublishedFileConverter, "published")

of_reassessment = [
    path("publish/", views.publish, name="publish"),
    path("publish/preview/", views.preview, name="publish-preview"),
    path("publish/preview.<published:extension>", views.preview, name="publish-preview-file"),
    path("withdraw/", views.withdraw, name="publish-withdraw"),
]
urlpatterns = [
    # ecotriage/redaction.py and deploy/nginx.conf keep what follows /public/ out of the logs.
    path("public/<slug:token>/", public.published, name="public"),
    path("public/<slug:token>.<published:extension>", public.published, name="public-file"),
    path("reassessments/<int:reassessment_id>/", include(of_reassessment)),
    path("publishing/", views.rule, name="publishing-rule"),
]
