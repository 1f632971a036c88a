"""What the three fox reports all say of their model."""

from simulations.domain.fox import Study

MODEL = [
    "The log of prey density follows a second-order autoregression. A year's phase comes from its last two changes: "
    "down then down is low, down then up is increase, up then up is peak, and up then down is decrease.",
    "Females aged 1 to 5 are counted before breeding. Survival and breeding each rise with that year's prey along an "
    "S-shaped curve. Help, such as feeding, multiplies the prey that the animals experience: by the same share at any "
    "density (constant returns), or by less when prey are plentiful (diminishing returns). It can act on survival, on "
    "reproduction, or on both.",
]
SYNERGY = (
    "The paper reports that helping in two phases gives more than the sum of each. That is almost all an artefact: its "
    "“additive” sums count the unmanaged growth rate twice. Counted once, as here, the mean synergy in its own table "
    "falls from 0.0098 to 0.0002."
)
LIMITS = [
    "The model was chosen among several for its fit to the paper's tables, and others fit nearly as well. Use it to "
    "compare phases and actions, not to forecast numbers.",
    "There is no density dependence, migration, competition or disease, and no chance in individual births and deaths.",
]


def timing_warnings(study: Study) -> list[str]:
    if study.late:
        return ["Help arrives a year after the phase that called for it, as when monitoring is late."]
    return []


TIMING = "when in the cycle of its prey help pays most."
