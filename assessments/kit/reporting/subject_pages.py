"""The appendix with a page for each subject, such as a stock."""

import io
from itertools import groupby

from msgspec.structs import replace
from PIL import Image

from assessments.kit.analysis import Column, Figure, SubjectPage, SubjectPages, Value
from assessments.kit.reporting import document
from assessments.kit.reporting.cells import shown
from assessments.kit.reporting.composing import Composer
from assessments.kit.reporting.document import Facts, Heading, Paragraph, Span, plain
from assessments.kit.reporting.grids import fitted
from assessments.kit.reporting.typesetting import png_of


def add_subject_pages(composer: Composer, noun: str, subjects: SubjectPages) -> None:
    composer.appendix(f"A page per {noun or 'subject'}")
    composer.paragraphs(subjects.introduction)
    backdrop = None
    if subjects.plot:
        composer.add(composer.picture(subjects.plot))
        backdrop = len(composer.backdrops)
        composer.backdrops.append(backdrop_of(subjects.plot))
    columns = [each for each in subjects.columns if each.label]
    if meanings := [(each.label, each.meaning) for each in columns if each.meaning]:
        composer.add(plain("The columns of its tables", "label"), Facts(meanings))
    # The columns are sized once, so that every page looks the same.
    cells = {id(rows): _cells(rows, subjects.columns) for page in subjects.pages for _, rows in page.tables}
    first, *others = fitted(columns, [row for rows in cells.values() for row in rows], composer.style.text_width)
    for group, pages in groupby(subjects.pages, key=lambda page: page.group):
        composer.heading(2, group, new_page=True)
        for at, page in enumerate(pages):
            composer.add(Heading(3, page.name, new_page=at > 0, is_subject=True))
            _add_standing(composer, page, backdrop)
            for title, rows in page.tables:
                composer.add(document.Grid(columns=[replace(first, label=title), *others], rows=cells[id(rows)]))
            if page.evidence:
                composer.add(plain("Evidence", "label"))
            for what, why in page.evidence:
                composer.add(Paragraph([Span(f"{what}. ", bold=True), Span(why)], "note"))


def _add_standing(composer: Composer, page: SubjectPage, backdrop: int | None) -> None:
    numbers = "; ".join(f"{label}: {value}" for label, value in page.facts)
    standing = document.Standing(
        category=page.category,
        level=page.level,
        pairs=page.facts,
        backdrop=backdrop if page.place else None,
        place=page.place,
        description=f"The plot, with a ring around {page.name}. {numbers}",
    )
    composer.add(standing)
    composer.paragraphs(page.paragraphs)


def _cells(rows: list[list[Value]], columns: list[Column]) -> list[list[str]]:
    return [[shown(value, column) for value, column in zip(row, columns, strict=True) if column.label] for row in rows]


def backdrop_of(plot: Figure) -> bytes:
    """Without the margin that `png_of` adds, so that a place on the figure is the same place on the picture."""
    dots_per_inch, inches = 216, document.BACKDROP_WIDTH / 72
    picture = Image.open(io.BytesIO(png_of(plot.svg, inches, dots_per_inch))).convert("RGB")
    margin = (picture.width - round(inches * dots_per_inch)) // 2
    output = io.BytesIO()
    picture.crop((margin, margin, picture.width - margin, picture.height - margin)).save(output, "PNG")
    return output.getvalue()
