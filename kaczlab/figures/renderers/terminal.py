"""Tables for a terminal. They are padded by hand, since wrapped numbers cannot be read."""

from collections.abc import Iterator

from kaczlab.figures.table import Row, Table

_GAP = "  "


def table_text(table: Table) -> str:
    titles = [column.title for column in table.columns]
    lines = [line for row in (*table.rows, *table.footer) for line in _lines(row)]
    full = [line for line in [titles, *lines] if len(line) == len(titles)]
    widths = [max(map(len, column)) for column in zip(*full, strict=True)]
    groups = _GAP.join(_group_headings(table, widths))

    def padded(line: list[str]) -> str:
        cells = zip(line, table.columns, widths, strict=False)  # a heading has one cell
        return _GAP.join((t.ljust if c.left else t.rjust)(width) for t, c, width in cells).rstrip()

    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    body = "\n".join(filter(None, [groups.rstrip(), padded(titles), rule, *map(padded, lines)]))
    has_best = any(cell.best for row in table.rows for cell in row.filled)
    caption = " ".join(filter(None, [table.caption, "★ is the best." * has_best]))
    return "\n\n".join(filter(None, [caption, body, *table.note_lines]))


def _lines(row: Row) -> Iterator[list[str]]:
    cells = row.filled
    yield ["★ " * cell.best + cell.text for cell in cells]
    if any(cell.spread for cell in cells):
        for end, name in enumerate(("  least", "  largest")):
            yield [name, *(cell.spread[end] if cell.spread else "" for cell in cells[1:])]


def _group_headings(table: Table, widths: list[int]) -> Iterator[str]:
    """Widens the first column of a group whose heading needs more room."""
    first = 0
    for name, span in table.groups:
        room = sum(widths[first : first + span]) + len(_GAP) * (span - 1)
        widths[first] += max(0, len(name) - room)
        first += span
        yield name.rjust(room)
