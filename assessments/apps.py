from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save, pre_save


class AssessmentsConfig(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        from assessments.bundle import jobs as bundle_jobs
        from assessments.history import undoing
        from assessments.home.demo import admit_new_administrator
        from assessments.imports import work
        from assessments.models import ImportStep, Reassessment, ReportJob, Run, RunPiece, UndoStep
        from assessments.models.bundles import BundleJob
        from assessments.models.signatures import keep_former_signature
        from assessments.reassessments import concluding
        from assessments.review import report_jobs
        from assessments.runs import computing, kinds

        kinds.register(RunPiece, computing.perform_piece)
        kinds.register(Run, computing.perform_run)
        kinds.register(Reassessment, concluding.perform)
        kinds.register(ImportStep, work.perform)
        kinds.register(UndoStep, undoing.perform)
        kinds.register(BundleJob, bundle_jobs.perform)
        kinds.register(ReportJob, report_jobs.perform)
        post_save.connect(admit_new_administrator, sender=settings.AUTH_USER_MODEL)
        pre_save.connect(keep_former_signature, sender=settings.AUTH_USER_MODEL)
