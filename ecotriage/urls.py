from django.contrib import admin
from django.urls import include, path

# Importing the Celery app makes it the one that the web process publishes through.
import ecotriage.celery  # noqa: F401
from assessments.accounts.views import sign_in
from assessments.api import build_api
from riskscoring import api as scores_api

admin.site.site_header = admin.site.site_title = "Ecotriage administration"
admin.site.index_title = "Records"

api = build_api()
api.add_router("", scores_api.router)

urlpatterns = [
    path("api/v1/", api.urls),
    path("", include("assessments.urls")),
    path("", include("riskscoring.urls")),
    path("", include("foodwebs.urls")),
    path("", include("simulations.urls")),
    path("", include("maps.urls")),
    path("admin/login/", sign_in.to_administration, name="admin-sign-in"),
    path("admin/", admin.site.urls),
]
