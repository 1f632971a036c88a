"""The trophic table: how strongly a member of a motif responds, by which of the three members are hit."""

from collections.abc import Mapping

import numpy as np

from foodwebs.engine.motifs import COUNTED, MEMBERS, Floats, Motif
from foodwebs.engine.responses import Responses

# By motif: position × whether x, y and z are hit.
Trophic = dict[str, Floats]

# The values of Beauchesne et al., as rcea 1.0.0 uses them. The hit members run: none, z, y, yz, x, xz, xy, xyz.
_PUBLISHED = {
    ("chain", "x"): (
        0, 1.60963699369439, 0, 2.88291439333548,
        2.60963699369439, 4.21927398738878, 1.40518915045083, 3.33978004904344,
    ),
    ("chain", "y"): (
        0, 0.999999999999999, 0, 1.79103388194297,
        0, 0.999999999999999, 0, 1.74210395110114,
    ),
    ("chain", "z"): (
        0, 2.28993994424649, 0.430653731619159, 3.74185339796261,
        3.72059367586566, 6.01053362011215, 2.77181992973558, 6.03120156325572,
    ),
    ("omnivory", "x"): (
        0, 2.16245574663432, 0.074974271469192, 3.18497897019981,
        3.08748147516513, 3.4522515939243, 1.6567724606225, 3.91423472028412,
    ),
    ("omnivory", "y"): (
        0, 2.97947058564104, 0.0216865586336402, 3.99539064676545,
        1.95778402700739, 3.93652548322147, 1.05258296933475, 5.07983621631177,
    ),
    ("omnivory", "z"): (
        0, 2.90097577719851, 0.218113792972686, 3.84286971453087,
        4.1190895701712, 4.62595016647004, 2.51433638733594, 6.17308743063474,
    ),
    ("exploitative", "x"): (
        0, 0.108638945752619, 0.106933679754961, 0.215572625507584,
        0.784427374492423, 0.425713399143571, 0.461282976782878, 0.721393062551249,
    ),
    ("exploitative", "z"): (
        0, 1.12178241302814, 0.25396184781265, 0.867820565215488,
        1.86782056521549, 3.70304381546896, 1.21583999869244, 2.14042131486763,
    ),
    ("apparent", "x"): (
        0, 1.0938676784937, 2.17267516697496, 1.75646300147195,
        2.07880748848125, 1.50900199875783, 0.0938676784937068, 2.33745447595648,
    ),
    ("apparent", "z"): (
        0, 0.434109661939528, 0.732438659233678, 0.633994573750801,
        0.701671002705856, 0.637040247977039, 1.43410966193953, 1.00373723305702,
    ),
}  # fmt: skip
# A twin labelled y takes the other twin's values, with their hits exchanged.
_TWIN_OF_Y = {"exploitative": 2, "apparent": 0}


def _with_twins(table: Trophic) -> Trophic:
    for name, twin in _TWIN_OF_Y.items():
        table[name][1] = table[name][twin].swapaxes(1, twin)
    return table


def published() -> Trophic:
    """
    >>> round(float(published()["omnivory"][2, 1, 1, 1]), 4)
    6.1731
    """
    table = {motif.name: np.zeros((3, 2, 2, 2)) for motif in COUNTED}
    for (name, member), values in _PUBLISHED.items():
        table[name][MEMBERS.index(member)] = np.reshape(values, (2, 2, 2))
    return _with_twins(table)


def _touched(motif: Motif) -> Floats:
    """Pathways × members. A process on a link touches both of its ends."""
    touches = [[member in process.split("_")[1] for member in MEMBERS] for process in motif.processes]
    return (motif.pressed @ np.array(touches)).astype(np.float64)


def from_responses(responses: Mapping[str, Responses]) -> Trophic:
    """The mean size of the response over the pathways that touch exactly the hit members, per unit of pressure."""
    table = {}
    for motif in COUNTED:
        found, hit_sets = responses[motif.name], _touched(motif) @ [4, 2, 1]
        sizes = np.abs(found.sensitivity) / found.pressure
        means = [sizes[:, hit_sets == hit].mean(axis=1) for hit in range(8)]
        table[motif.name] = np.transpose(means).reshape(3, 2, 2, 2)
    return _with_twins(table)
