"""Numbers and lists as people read them."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def rounded(value: float, digits: int) -> str:
    """Rounded half up, after discarding floating-point error.

    >>> rounded(2.325, 2), rounded(-0.001, 2)
    ('2.33', '0.00')
    """
    result = Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-digits), context=_WIDE)
    return f"{result if result else abs(result):,}".replace("-", "−")


def probability(value: float, digits: int = 3) -> str:
    """Never shows as certain what is only nearly so.

    >>> probability(0.99996), probability(0.5)
    ('> 0.999', '0.500')
    """
    step = 10**-digits
    if value > 1 - step / 2:
        return f"> {rounded(1 - step, digits)}"
    return f"< {rounded(step, digits)}" if value < step / 2 else rounded(value, digits)


def percent(share: float) -> str:
    """
    >>> percent(1 / 3), percent(0.001), percent(0)
    ('33%', '< 1%', '0%')
    """
    if 1e-12 < share < 0.005:
        return "< 1%"
    return "> 99%" if 0.995 <= share < 1 - 1e-12 else f"{rounded(100 * share, 0)}%"


def exact(value: float | None) -> str:
    """The shortest text that reads back as the same number.

    >>> exact(2.0), exact(0.1), exact(None)
    ('2', '0.1', '')
    """
    return "" if value is None else repr(float(value)).removesuffix(".0")


def brief(value: float) -> str:
    """
    >>> brief(1 / 3), brief(2.5), brief(20000)
    ('0.333', '2.5', '20,000')
    """
    size = f"{abs(value):,.0f}" if abs(value) >= 999.5 else f"{abs(value):.3g}"
    return f"−{size}" if value < 0 else size


def signed(value: float, digits: int = 2) -> str:
    """
    >>> signed(1.5), signed(-0.004), signed(-2)
    ('+1.50', '0.00', '−2.00')
    """
    size = rounded(abs(value), digits)
    if not size.strip("0."):
        return size
    return f"+{size}" if value > 0 else f"−{size}"


def useful_digits(values: Iterable[float | None], least: int = 0) -> int:
    """Enough decimals for three significant digits in the largest of these values.

    >>> useful_digits([0.02, -0.0456]), useful_digits([1234.5])
    (4, 0)
    """
    largest = max((abs(value) for value in values if value), default=1.0)
    return min(max(least, 2 - math.floor(math.log10(largest))), 10)


def counted(number: int, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "stock"), counted(2, "fishery", "fisheries")
    ('1 stock', '2 fisheries')
    """
    if number == 1:
        return f"{number:,} {noun}"
    return f"{number:,} {plural or noun + 's'}"


def are(count: int) -> str:
    return "is" if count == 1 else "are"


def listed(names: Sequence[str], most: int = 5) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    if len(shown) < 2:
        return "".join(shown)
    parts = [", ".join(shown[:-1]), shown[-1]]
    return " and ".join(part for part in parts if part)


def shorten(text: str, length: int = 28) -> str:
    """Cut in the middle, since long names often differ at the end."""
    tail = length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1].rstrip()}…{text[-tail:].lstrip()}"
