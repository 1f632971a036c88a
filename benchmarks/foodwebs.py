"""The scored census against igraph's `triad_census`, which gives only the totals. One thread each."""

import os

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import igraph
import numpy as np

from benchmarks.timing import Targets, best_seconds, peak_megabytes
from foodwebs.analysis import FOODWEB, motif_table
from foodwebs.domain import Inputs, Node
from foodwebs.engine.census import Web, census
from foodwebs.engine.communities import draw
from foodwebs.engine.motifs import CLASSES, COUNTED, Ints
from foodwebs.engine.responses import Responses
from foodwebs.engine.scoring import position_counts, score

# Where igraph's census has the chain, omnivory, exploitative and apparent motifs.
IGRAPH_NAMES = ("021C", "030T", "021D", "021U")


def niche_web(size: int, connectance: float, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The niche model of Williams and Martinez: each species eats all within one range of a single axis."""
    niche = rng.random(size)
    width = niche * rng.beta(1, 1 / (2 * connectance) - 1, size)
    centre = rng.uniform(width / 2, niche)
    resources, consumers = np.nonzero(np.abs(niche[:, None] - centre) <= width / 2)
    return resources, consumers


def compare(size: int, resources: Ints, consumers: Ints, classes: Ints) -> tuple[float, float]:
    table = {motif.name: Responses(motif, draw(motif)) for motif in COUNTED}
    graph = igraph.Graph(size, np.column_stack([resources, consumers]).tolist(), directed=True).simplify()
    counts, theirs = position_counts(census(Web(size, resources, consumers), classes)), graph.triad_census()
    assert counts[:, [0, 3, 6, 9]].sum(axis=0).tolist() == [theirs[name] for name in IGRAPH_NAMES]
    ours, peer = best_seconds(
        lambda: score(census(Web(size, resources, consumers), classes), table), graph.triad_census, rounds=3
    )
    print(f"{size:,} species, {len(resources):,} links: {ours:.3f} s, and igraph {peer:.2f} s.")
    return ours, peer


def command(folder: Path, size: int, resources: Ints, consumers: Ints, classes: Ints, layout: str) -> list[str]:
    if layout == "matrix":
        matrix = np.zeros((size, size), dtype=np.int64)
        matrix[resources, consumers] = 1
        lines = [",".join(["prey \\ predator", *(f"S{each}" for each in range(size))])]
        lines += [",".join([f"S{each}", *map(str, row)]) for each, row in enumerate(matrix.tolist())]
    else:
        lines = ["prey,predator", *(f"S{prey},S{eater}" for prey, eater in zip(resources, consumers, strict=True))]
    letters = ["".join(letter for bit, letter in enumerate("mbp") if each >> bit & 1) for each in classes]
    (folder / "web.csv").write_text("\n".join(lines))
    (folder / "exposures.csv").write_text("species,Stress\n" + "".join(f"S{n},{it}\n" for n, it in enumerate(letters)))
    return [sys.executable, "-m", "ecotriage", "foodweb", f"{folder}/web.csv", f"--exposures={folder}/exposures.csv"]


def cost_of_bands(rng: np.random.Generator, size: int = 2000, stressors: int = 12) -> float:
    """A whole run, against the scored censuses that it needs: all stressors, each alone, and all but each."""
    resources, consumers = niche_web(size, 0.02, rng)
    exposed = rng.integers(CLASSES, size=(stressors, size)) * (rng.random((stressors, size)) < 0.15)
    inputs = Inputs(
        name="Niche model",
        nodes=[Node(f"S{each}") for each in range(size)],
        resources=resources.tolist(),
        consumers=consumers.tolist(),
        exposures={f"Stressor {number}": classes for number, classes in enumerate(exposed.tolist())},
    )
    names, table = list(inputs.exposures), motif_table.counted(inputs.communities)
    choices = [names, *([name] for name in names), *([each for each in names if each != name] for name in names)]

    def censuses() -> None:
        web = inputs.web()
        for chosen in choices:
            score(census(web, inputs.classes(chosen)), table)

    run, bare = best_seconds(partial(FOODWEB.compute, inputs, 1), censuses, rounds=3)
    print(f"{size:,} species, {stressors} stressors: {run:.2f} s, and its censuses alone {bare:.2f} s.")
    return run / bare


def main() -> None:
    rng, targets = np.random.default_rng(1), Targets()
    dense = (1000, *niche_web(1000, 0.1, rng), rng.integers(CLASSES, size=1000))
    pairs = rng.choice(5000**2, 100_000, replace=False)
    sparse = (5000, pairs // 5000, pairs % 5000, rng.integers(CLASSES, size=5000))
    with tempfile.TemporaryDirectory() as folder:
        memory = peak_megabytes(command(Path(folder), *sparse, "links"))
        ours, peer = compare(*dense)
        targets.at_least("Niche-model web, times faster than igraph", peer / ours, 40)
        for layout in ("links", "matrix"):
            whole = partial(subprocess.run, command(Path(folder), *dense, layout), check=True, capture_output=True)
            [seconds] = best_seconds(whole, rounds=3)
            targets.at_least(
                f"Whole command on {layout} ({seconds:.2f} s), times faster than igraph", peer / seconds, 3
            )
    ours, peer = compare(*sparse)
    targets.at_least("Sparse web, times faster than igraph", peer / ours, 2)
    targets.at_most("Sparse web, peak MB of the whole command", memory, 1000)
    targets.at_most("A run with a band for each stressor, times its censuses", cost_of_bands(rng), 2)
    targets.finish()


if __name__ == "__main__":
    main()
