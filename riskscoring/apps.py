from typing import TYPE_CHECKING

from django.apps import AppConfig
from django.db.models.signals import post_save

if TYPE_CHECKING:
    from assessments.models import Assessment


class RiskscoringConfig(AppConfig):
    name = "riskscoring"
    verbose_name = "Risk scoring (PSA)"

    def ready(self) -> None:
        from assessments import imports, registry
        from assessments.runs import kinds
        from riskscoring.importing import ScoreImporter
        from riskscoring.life_history.library import perform_download
        from riskscoring.method import PsaMethod
        from riskscoring.models import FishBaseDownload
        from riskscoring.options.importing import OptionImporter
        from riskscoring.options_method import PsaOptionsMethod

        psa = PsaMethod()
        registry.register(psa)
        registry.register(PsaOptionsMethod(psa))
        imports.register(ScoreImporter())
        imports.register(OptionImporter())
        kinds.register(FishBaseDownload, perform_download)
        post_save.connect(_give_default_scheme, sender="assessments.Assessment")


def _give_default_scheme(instance: "Assessment", created: bool, raw: bool, **_: object) -> None:
    from riskscoring.domain.scheme import built_in
    from riskscoring.schemes import store_scheme

    if created and not raw:
        store_scheme(instance, built_in("noaa"))
