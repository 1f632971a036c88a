"""The engine against plain versions: every triad listed, every equilibrium solved on its own."""

from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from foodwebs.engine import dynamics
from foodwebs.engine.census import Census, Web, census, connected_triads
from foodwebs.engine.communities import draw
from foodwebs.engine.levels import trophic_levels
from foodwebs.engine.motifs import COUNTED, MOTIFS, POSITIONS
from foodwebs.engine.responses import Responses
from foodwebs.engine.scoring import BAND, DRAWS, bands, draws, position_counts, score


@cache
def table(count=4):
    return {motif.name: Responses(motif, draw(motif, "uniform")[:count]) for motif in COUNTED}


@st.composite
def webs(draw):
    """With mutual pairs, cannibals, repeated links and isolated species."""
    size = draw(st.integers(1, 9))
    links = draw(st.lists(st.tuples(st.integers(0, size - 1), st.integers(0, size - 1)), max_size=30))
    return size, links, np.array(draw(st.lists(st.integers(0, 7), min_size=size, max_size=size)))


def web_of(size, links):
    return Web(size, *np.array(links, dtype=np.int64).reshape(-1, 2).T)


def pathway(motif, classes):
    names = set()
    for member, exposure in zip("xyz", classes, strict=True):
        eats = any(link[1] == member for link in motif.links)
        names |= {f"{'m' if eats else 'r'}_{member}"} if exposure & 1 else set()
        names |= {f"attack_{link}" for link in motif.links if member in link and exposure & 2}
        names |= {f"conversion_{link}" for link in motif.links if member in link and exposure & 4}
    return sum(1 << bit for bit, name in enumerate(motif.processes) if name in names)


def by_listing(size, links, classes, as_published=False):
    links, counts, scores = set(links), np.zeros((size, len(POSITIONS))), np.zeros((size, 3))
    for triad in combinations(range(size), 3):
        present = links & set(permutations(triad, 2))
        labellings = [
            (motif, order)
            for motif in COUNTED
            for order in permutations(triad)
            if present == {tuple(order["xyz".index(end)] for end in link) for link in motif.links}
        ]
        twins = len(labellings) == 2
        for motif, order in (labellings := labellings[:1] if as_published else labellings):
            means, pressed = table()[motif.name], pathway(motif, [classes[each] for each in order])
            for member, species in enumerate(order):
                counts[species, POSITIONS.index(f"{motif.name}_{motif.roles[member]}")] += 1 / len(labellings)
                if not (as_published and twins and member == 1):
                    values = [
                        each[member, pressed] for each in (means.sensitivity, means.amplification, means.variance)
                    ]
                    scores[species] += np.array(values) / len(labellings)
    return counts, scores


def scored(size, links, classes, **options):
    found = score(census(web_of(size, links), classes, **options), table())
    return np.column_stack([found.sensitivity, found.amplification, found.variance])


@given(webs())
def test_counts_and_scores_agree_with_listing_every_triad(case):
    counts, scores = by_listing(*case)
    assert position_counts(census(web_of(*case[:2]), case[2])).tolist() == counts.tolist()
    assert scored(*case) == pytest.approx(scores, abs=1e-13)
    assert scored(*case, as_published=True) == pytest.approx(by_listing(*case, as_published=True)[1], abs=1e-13)


@given(webs(), st.data())
def test_the_order_of_species_does_not_matter(case, data):
    size, links, classes = case
    place = np.array(data.draw(st.permutations(range(size))))
    shuffled = scored(size, [(place[a], place[b]) for a, b in links], classes[np.argsort(place)])
    assert shuffled[place] == pytest.approx(scored(*case), abs=1e-13)


@pytest.mark.parametrize(
    ("size", "links", "classes"), [(3, 4, 1), (64, 500, 1), (65, 900, 2), (150, 1500, 2), (150, 700, 8)]
)
def test_totals_agree_with_networkx_across_word_boundaries(size, links, classes):
    rng = np.random.default_rng(size)
    pairs = rng.integers(size, size=(links, 2))
    graph = nx.empty_graph(size, nx.DiGraph)
    graph.add_edges_from((a, b) for a, b in pairs.tolist() if a != b)
    theirs, web = nx.triadic_census(graph), web_of(size, pairs)
    ours = position_counts(census(web, rng.integers(classes, size=size))).sum(axis=0)
    assert ours[[0, 3, 6, 9]].tolist() == [theirs[name] for name in ("021C", "030T", "021D", "021U")]
    assert connected_triads(web) == sum(theirs.values()) - theirs["003"] - theirs["012"] - theirs["102"]


@pytest.mark.parametrize("as_published", [False, True])
def test_scores_of_a_web_wider_than_a_word(as_published):
    rng = np.random.default_rng(5)
    case = 70, list(map(tuple, rng.integers(70, size=(250, 2)).tolist())), rng.choice([3, 4], 70, p=[0.97, 0.03])
    assert scored(*case, as_published=as_published) == pytest.approx(by_listing(*case, as_published)[1], abs=1e-12)


def growth(motif, value, levels):
    """The rate of change of each abundance, written out from the model's description."""
    level, rates = dict(zip("xyz", levels, strict=True)), {}
    for member in "xyz":
        rates[member] = (
            value[f"r_{member}"] - 0.001 * level[member] if f"r_{member}" in value else -value[f"m_{member}"]
        )
    if motif.name == "exploitative":
        rates["y"] -= 0.001 * level["y"] + 0.000001 * level["z"]
        rates["z"] -= 0.001 * level["z"] + 0.000001 * level["y"]
    for prey, eater in motif.links:
        rates[prey] -= value[f"attack_{prey}{eater}"] * level[eater]
        rates[eater] += value[f"conversion_{prey}{eater}"] * value[f"attack_{prey}{eater}"] * level[prey]
    return np.array([rates[member] * level[member] for member in "xyz"])


@pytest.mark.parametrize("motif", MOTIFS, ids=lambda motif: motif.name)
def test_equilibria_stand_still_and_stability_matches_a_numerical_jacobian(motif):
    for community in draw(motif)[:10]:
        value, levels = dict(zip(motif.processes, community, strict=True)), dynamics.equilibrium(motif, community)
        assert growth(motif, value, levels) == pytest.approx([0, 0, 0], abs=1e-9)
        jacobian = [
            (growth(motif, value, levels + step) - growth(motif, value, levels - step)) / 2 for step in np.eye(3)
        ]
        assert dynamics.stability(motif, community) == pytest.approx(np.linalg.eigvals(jacobian).real.max(), abs=1e-9)


@pytest.mark.parametrize("drawing", ["default", "uniform"])
def test_drawn_communities_are_repeatable_and_survive_every_pathway(drawing):
    for motif in COUNTED:
        communities = draw(motif, drawing, 0.05)
        assert len(communities) == 500 and dynamics.abundances(motif, communities, 0.05).min() > 1
        assert np.array_equal(communities, draw(motif, drawing, 0.05))


def test_with_one_community_the_band_is_the_mean():
    found = census(web_of(4, [(0, 1), (1, 2), (0, 3)]), np.array([1, 0, 2, 0]))
    mean = score(found, table(1)).sensitivity
    spread = bands(found, table(1), mean, np.random.default_rng(1))
    assert spread.low == pytest.approx(mean) and spread.high == pytest.approx(mean) and mean.all()
    assert spread.sign_agreement.tolist() == [1] * 4


@pytest.mark.parametrize(("size", "classes"), [(12, range(8)), (250, (0, 0, 0, 5))])
def test_bands_are_percentiles_of_scoring_each_draw_alone(size, classes):
    rng = np.random.default_rng(size)
    found = census(web_of(size, rng.integers(size, size=(3 * size, 2))), rng.choice(classes, size))
    rng, plain = np.random.default_rng(7), np.zeros((size, DRAWS))
    for motif in COUNTED:
        each = []
        for community in table()[motif.name].communities:
            seats = {
                name: held if name == motif.name else [0 * it for it in held] for name, held in found.seats.items()
            }
            alone = table() | {motif.name: Responses(motif, community[None])}
            each.append(score(Census(found.classes, seats), alone).sensitivity)
        plain += np.array(each).T[:, rng.integers(len(each), size=DRAWS)]
    mean = score(found, table()).sensitivity
    spread = bands(found, table(), mean, np.random.default_rng(7))
    assert np.allclose(draws(found, table(), np.random.default_rng(7)), plain, rtol=0, atol=1e-12)
    assert np.allclose([spread.low, spread.high], np.percentile(plain, BAND, axis=1), rtol=0, atol=1e-12)
    assert spread.sign_agreement.tolist() == (np.sign(plain) == np.sign(mean)[:, None]).mean(axis=1).tolist()


@given(webs())
def test_every_web_has_trophic_levels(case):
    levels = trophic_levels(web_of(*case[:2]))
    assert np.isfinite(levels).all() and levels.min() == pytest.approx(1)
