"""Look-up tables, for working out an rPSA category with a pencil."""

from assessments.kit.analysis import Column, Table
from riskscoring.domain.settings import Settings
from riskscoring.engine.rpsa import look_up


def lookup_table(settings: Settings, productivity_counts: range, susceptibility_counts: range) -> Table:
    models = settings.axis_model("productivity"), settings.axis_model("susceptibility")
    columns = [
        Column("productivity_mean"),
        Column("susceptibility_mean"),
        Column("productivity_attributes", "Productivity attributes", "number", 0),
        Column("susceptibility_attributes", "Susceptibility attributes", "number", 0),
        Column("n1", "n1 (multiplies S)", "number", 3),
        Column("n2", "n2 (multiplies P)", "number", 3),
        Column("lower", "Low if V is at most", "number", 3),
        Column("upper", "High if V is at least", "number", 3),
    ]
    rows = []
    for s_count in susceptibility_counts:
        for p_count in productivity_counts:
            found = look_up(p_count, s_count, *models, settings.risk_model())
            rows.append(
                [models[0].mean, models[1].mean, p_count, s_count, found.n1, found.n2, found.lower, found.upper]
            )
    return Table(key="lookup", title="rPSA look-up table", columns=columns, rows=rows)
