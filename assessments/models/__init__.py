from assessments.models.assessments import Assessment, DemoPart, Membership, Role, SpeciesLink
from assessments.models.bundles import BundleJob
from assessments.models.catalogues import Named, Species, SpeciesAlias, Stressor
from assessments.models.identities import Identity
from assessments.models.jobs import ACTIVE, Failure, Job, Pulse, Status
from assessments.models.options import Option, OptionPart, Options
from assessments.models.publications import Publication, PublishingRule
from assessments.models.questions import Question, QuestionState, Reply
from assessments.models.reassessments import Notice, Reassessment, Review, ReviewStep, Schedule, StoredFile
from assessments.models.reports import Agency, ReportJob, ReportText
from assessments.models.runs import Run, RunFinding, RunPart, RunPiece
from assessments.models.signatures import FormerSignature
from assessments.models.sources import Source, SourceFile
from assessments.models.tokens import Token
from assessments.models.undoing import UndoStep
from assessments.models.uploads import HeadingMapping, ImportStep, SavedLayout, Upload

__all__ = [
    "ACTIVE",
    "Agency",
    "Assessment",
    "BundleJob",
    "DemoPart",
    "Failure",
    "FormerSignature",
    "HeadingMapping",
    "Identity",
    "ImportStep",
    "Job",
    "Membership",
    "Named",
    "Notice",
    "Option",
    "OptionPart",
    "Options",
    "Publication",
    "PublishingRule",
    "Pulse",
    "Question",
    "QuestionState",
    "Reassessment",
    "Reply",
    "ReportJob",
    "ReportText",
    "Review",
    "ReviewStep",
    "Role",
    "Run",
    "RunFinding",
    "RunPart",
    "RunPiece",
    "SavedLayout",
    "Schedule",
    "Source",
    "SourceFile",
    "Species",
    "SpeciesAlias",
    "SpeciesLink",
    "Status",
    "StoredFile",
    "Stressor",
    "Token",
    "UndoStep",
    "Upload",
]  # fmt: skip
