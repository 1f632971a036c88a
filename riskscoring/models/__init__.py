from riskscoring.models.evidence import ScoreCitation, ScoreFile
from riskscoring.models.experts import Panel
from riskscoring.models.life_history import (
    DirectionAnswer,
    DoubtAnswer,
    FishBaseDownload,
    ReferenceData,
    ScoreOrigin,
    SpeciesMatch,
)
from riskscoring.models.options import BeyondReach, OptionChange
from riskscoring.models.scheme import Attribute, Setup
from riskscoring.models.stocks import Fishery, FisheryCorrelation, Score, Stock

__all__ = [
    "Attribute",
    "BeyondReach",
    "DirectionAnswer",
    "DoubtAnswer",
    "FishBaseDownload",
    "Fishery",
    "FisheryCorrelation",
    "OptionChange",
    "Panel",
    "ReferenceData",
    "Score",
    "ScoreCitation",
    "ScoreFile",
    "ScoreOrigin",
    "Setup",
    "SpeciesMatch",
    "Stock",
]  # fmt: skip
