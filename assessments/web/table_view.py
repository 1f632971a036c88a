"""A report table on a page: filtered, sorted and paged on the server, in the same order as in the PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import QueryDict

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, shorten
from assessments.kit.reporting.cells import is_numeric, row_order, shown
from assessments.web.pages import ROWS_PER_PAGE

# A longer list than this is no help in a menu; the search box still finds its values.
MAX_FILTER_CHOICES = 200


@dataclass(frozen=True)
class Heading:
    column: Column
    numeric: bool
    sorted: str
    url: str


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    choices: list[str]
    chosen: str


@dataclass(frozen=True)
class ShownCell:
    text: str
    kind: str
    level: str
    url: str


class TableView:
    """`url` serves this table alone; with none, the table is shown as it is, without controls."""

    def __init__(self, table: Table, query: QueryDict | None = None, url: str = "", subjects_url: str = "") -> None:
        self.table, self.query, self.url, self.subjects_url = table, query or QueryDict(), url, subjects_url
        visible = [(index, column) for index, column in enumerate(table.columns) if column.label]
        self.columns = sorted(visible, key=lambda pair: pair[1].kind != "name")
        self.search, self.sort = self.query.get("q", ""), self.query.get("sort") or table.order_by
        self.searched = [index for index, column in self.columns if column.kind == "year" or not is_numeric(column)]
        self.words = name_key(self.search).split()
        self.filters: dict[int, Filter] = {}
        for index, column in self.columns:
            if found := self._filter(index, column):
                self.filters[index] = found
        self.matching = [row for row in row_order(table, self.sort) if self._matches(table.rows[row])]
        page_size = ROWS_PER_PAGE if url else max(len(self.matching), 1)
        self.page = Paginator(self.matching, page_size).get_page(self.query.get("page"))

    def _filter(self, index: int, column: Column) -> Filter | None:
        if not column.filterable:
            return None
        values = {str(row[index]) for row in self.table.rows if row[index] not in (None, "")}
        if not 0 < len(values) <= MAX_FILTER_CHOICES:
            return None
        ranked = [word for word, _ in self.table.levels if word in values] if column.kind == "category" else []
        name = f"only-{column.key}"
        return Filter(name, column.label, ranked or sorted(values, key=name_key), self.query.get(name, ""))

    def _matches(self, row: Sequence[Value]) -> bool:
        if any(each.chosen and row[index] != each.chosen for index, each in self.filters.items()):
            return False
        if not self.search:
            return True
        text = name_key(" ".join([str(row[index] or "") for index in self.searched]))
        return all(word in text for word in self.words)

    def _link(self, **changes: str | int) -> str:
        kept = {"q": self.search, "sort": self.sort} | {each.name: each.chosen for each in self.filters.values()}
        return f"{self.url}?{urlencode({name: value for name, value in (kept | changes).items() if value})}"

    @property
    def chosen(self) -> str:
        """The filters in words, or nothing if none is set."""
        parts = [f"{each.label}: {shorten(each.chosen, 80)}" for each in self.filters.values() if each.chosen]
        if self.words:
            parts.append(f"Search: “{shorten(self.search.strip(), 80)}”")
        if not parts:
            return ""
        return f"{' · '.join(parts)} ({len(self.matching):,} of {counted(len(self.table.rows), 'row')})"

    @property
    def download_stem(self) -> str:
        return self.url.rstrip("/")

    @property
    def has_controls(self) -> bool:
        return bool(self.url) and len(self.table.rows) > 10

    @property
    def meanings(self) -> list[Column]:
        return [column for _, column in self.columns if column.meaning]

    def headings(self) -> list[Heading]:
        headings = []
        for _, column in self.columns:
            state = {column.key: "ascending", f"-{column.key}": "descending"}.get(self.sort, "")
            if state:
                down = state == "ascending"
            else:
                down = is_numeric(column) or column.kind == "category"
            next_sort = f"-{column.key}" if down else column.key
            url = self._link(sort=next_sort) if self.url else ""
            headings.append(Heading(column, is_numeric(column), state, url))
        return headings

    def _subject_url(self, row: int) -> str:
        """It carries what the reader chose, so that the subject's page can follow it."""
        query = {}
        for index, column in enumerate(self.table.columns):
            if column.in_link is True or (index in self.filters and self.filters[index].chosen):
                query[column.key] = self.table.rows[row][index]
        url = f"{self.subjects_url}{self.table.subjects[row]}/"
        return f"{url}?{urlencode(query)}" if query else url

    def rows(self) -> list[list[ShownCell]]:
        table, levels = self.table, dict(self.table.levels)

        def cell(row: int, index: int, column: Column) -> ShownCell:
            value, linked = table.rows[row][index], column.kind == "name" and table.subjects and self.subjects_url
            return ShownCell(
                text=shown(value, column),
                kind="number" if is_numeric(column) else column.kind,
                level=levels.get(str(value), "") if column.kind == "category" else "",
                url=self._subject_url(row) if linked else "",
            )

        return [[cell(row, index, column) for index, column in self.columns] for row in self.page]

    @property
    def previous_url(self) -> str:
        return self._link(page=self.page.number - 1) if self.page.has_previous() else ""

    @property
    def next_url(self) -> str:
        return self._link(page=self.page.number + 1) if self.page.has_next() else ""
