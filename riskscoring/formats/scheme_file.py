"""A scheme and its settings as a TOML file, to share between assessments, agencies and the command line."""

import msgspec

from assessments.kit import limits
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.reading import decode_text
from assessments.kit.tabular.source import Source
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import ATTRIBUTES

FORMAT_VERSION = 1


def write_scheme(scheme: Scheme) -> bytes:
    return msgspec.toml.encode({"format": FORMAT_VERSION, **msgspec.to_builtins(scheme)})


def read_scheme(source: Source) -> Scheme:
    limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
    try:
        plain = msgspec.toml.decode(decode_text(source, None))
        version = plain.pop("format", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise source.error(f"This scheme file is in format {version}, which needs a newer Ecotriage.")
        scheme = msgspec.convert(plain, Scheme)
    except msgspec.MsgspecError as error:
        raise source.error(f"This is not a valid scheme file: {error}.") from error
    ATTRIBUTES.check(len(scheme.attributes), source.name)
    if problems := scheme.problems():
        raise InputError(Problem(problem, source.name) for problem in problems)
    return scheme
