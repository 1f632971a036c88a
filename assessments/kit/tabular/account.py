"""How a table is understood: what its user said of it, and what its reader found."""

from dataclasses import dataclass, field

from assessments.kit.layout import Role, TableLayout

MOST_WORDS = 12


@dataclass
class Account:
    """`cells` are the user's own, turned if the table is, and untouched otherwise.

    `said`, `taken` and `suggested` hold a role by each column's position: the user's, the one that it was read as, and
    one that it might have.
    """

    layout: TableLayout = field(default_factory=TableLayout)
    cells: list[list[str]] = field(default_factory=list)
    # What a stock or fishery that the table does not name would be called: its sheet's name, or its file's.
    title: str = ""
    turned: bool = False
    # The header is fixed once a layout has been applied by it.
    header_lines: range | None = None
    # As in a turned table whose labels stood to the right of its numbers.
    header_is_last: bool = False
    # With several rows of headings, each column's own words in them, from the top down.
    heading_parts: dict[int, list[str]] = field(default_factory=dict)
    said: dict[int, Role] = field(default_factory=dict)
    taken: dict[int, Role] = field(default_factory=dict)
    suggested: dict[int, Role] = field(default_factory=dict)
    # The roles that made something new, such as an attribute, as they were said.
    created: dict[int, Role] = field(default_factory=dict)
    # The columns that rows are kept by, or that are filled down.
    where: dict[int, list[str]] = field(default_factory=dict)
    filled_down: set[int] = field(default_factory=set)
    # By column, with None for all: the key of each text, and the number that it stands for.
    words: dict[int | None, dict[str, float | None]] = field(default_factory=dict)
    # By column, the texts that stood for a number, or that stand where a number belongs.
    words_met: dict[int, dict[str, None]] = field(default_factory=dict)
    # The lowest and highest score, where the user has said that they are not the method's own.
    scale: tuple[int, int] | None = None
    has_roles: bool = True
    # Not so in a long table, where a row says whose each cell is.
    columns_have_owners: bool = True
    # As in a matrix, whose columns are all of one kind.
    words_hold_everywhere: bool = False

    def take(self, column: int | None, role: str, of: str = "") -> None:
        if column is not None:
            self.taken[column] = Role("", role, of)

    def suggest(self, column: int, role: str, of: str = "") -> None:
        if column not in self.said:
            self.suggested.setdefault(column, Role("", role, of))

    def meet_word(self, column: int, text: str) -> None:
        met = self.words_met.setdefault(column, {})
        if len(met) < MOST_WORDS:
            met[text] = None

    def said_to_be(self, *roles: str) -> list[int]:
        return sorted(column for column, said in self.said.items() if said.role in roles)
