"""Recomputing a bundle's runs from their own inputs."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice

import msgspec

from assessments.bundle.archive import Bundle, BundledRun
from assessments.kit.analysis import Analysis, Outline, Table
from assessments.kit.content import Content, attach
from assessments.kit.problems import InputError

# Other processors and library versions round the last digits differently.
TOLERANCE = 1e-9
MAX_DIFFERENCES = 20


def _plain(value: object) -> object:
    return msgspec.json.decode(msgspec.json.encode(value))


def _unlike(stored: object, fresh: object, path: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        if set(stored) == set(fresh) == set(Content.__struct_fields__):
            return  # rounding changes a hash, so the content itself is compared
        for key in stored | fresh:
            yield from _unlike(stored.get(key), fresh.get(key), f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{path}: {len(stored)} entries stored, {len(fresh)} recomputed"
        for number, (old, new) in enumerate(zip(stored, fresh, strict=False)):
            yield from _unlike(old, new, f"{path}[{number}]")
    elif isinstance(stored, int | float) and isinstance(fresh, int | float):
        if not math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=1e-12):
            yield f"{path}: {stored!r} stored, {fresh!r} recomputed"
    elif stored != fresh:
        yield f"{path}: {str(stored)[:100]!r} stored, {str(fresh)[:100]!r} recomputed"


def _without_later_fields(fresh: object, stored: object) -> object:
    """A result that an earlier version stored lacks the fields that have been added since."""
    if isinstance(fresh, dict) and isinstance(stored, dict):
        return {key: _without_later_fields(value, stored[key]) for key, value in fresh.items() if key in stored}
    if isinstance(fresh, list) and isinstance(stored, list) and len(fresh) == len(stored):
        return [_without_later_fields(*pair) for pair in zip(fresh, stored, strict=True)]
    return fresh


def _without_words(value: object) -> object:
    if isinstance(value, dict):
        return {key: _without_words(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_without_words(each) for each in value]
    return "" if isinstance(value, str) else value


def _records(table: Table, stored: Table, *, with_words: bool) -> list[dict[str, object]]:
    """Its rows by column, without any column that a later version added."""
    keys = [column.key for column in table.columns]
    wanted = {column.key for column in stored.columns if with_words or column.kind not in ("text", "category")}
    records = []
    for row in msgspec.json.decode(msgspec.json.encode(table.rows)):
        records.append({key: cell for key, cell in zip(keys, row, strict=True) if key in wanted})
    return records


def _unlike_contents(bundle: Bundle, run: BundledRun, analysis: Analysis, result: object) -> Iterator[str]:
    if fresh := analysis.result_contents(result):
        stored = analysis.result_contents(bundle.part(run, "result", analysis.result_type))
        attach(stored, partial(bundle.run_content, run))
        for old, new in zip(stored, fresh, strict=False):
            if not analysis.contents_agree(old, new):
                yield f"result: its content {old.sha256[:12]} is not what was recomputed"


def _differences(bundle: Bundle, run: BundledRun, analysis: Analysis) -> Iterator[str]:
    inputs, outline = bundle.part(run, "inputs", analysis.inputs_type), bundle.part(run, "outline", Outline)
    if analysis.digest(inputs) != run.inputs_hash:
        yield "inputs: they do not match the run's SHA-256"
    attach(analysis.input_contents(inputs), partial(bundle.run_content, run))
    analysis.check(inputs)
    result = analysis.compute(inputs, run.seed)
    is_same_version = run.versions.get("ecotriage") == analysis.versions()["ecotriage"]
    stored_result, fresh_result = bundle.part(run, "result", object), _plain(result)
    if not is_same_version:
        fresh_result = _without_later_fields(fresh_result, stored_result)
    # Another version of the method may class the same numbers in other words.
    with_words = run.versions.get("method") == analysis.version
    if not with_words:
        stored_result, fresh_result = _without_words(stored_result), _without_words(fresh_result)
    yield from _unlike(stored_result, fresh_result, "result")
    yield from _unlike_contents(bundle, run, analysis, result)
    fresh = analysis.outline(inputs, result)
    for key in outline.table_keys:
        stored = bundle.part(run, f"table:{key}", Table)
        rows = []
        if key in fresh.table_keys:
            rows = _records(analysis.table(key, inputs, result), stored, with_words=with_words)
        yield from _unlike(_records(stored, stored, with_words=with_words), rows, f"table {key}")
    if is_same_version:
        yield from _unlike(_plain(outline), _plain(fresh), "outline")


def differences(bundle: Bundle, run: BundledRun, analyses: Mapping[str, Analysis]) -> list[str]:
    """Empty if the run's hash, result, tables and words all hold. Figures are not compared."""
    if run.method_key not in analyses:
        return [f"the method “{run.method_key}” is not known to this Ecotriage"]
    try:
        return list(islice(_differences(bundle, run, analyses[run.method_key]), MAX_DIFFERENCES))
    except InputError as error:
        return [problem.message for problem in error.problems]
    except (LookupError, ValueError, TypeError, ArithmeticError) as error:
        return [f"its inputs cannot be analysed: {type(error).__name__}: {error}"]
