"""Tables for LaTeX, in which a user's name stays text."""

import re

from kaczlab.figures.label import typeset
from kaczlab.figures.table import Cell, Row, Table

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho "
_GREEK += "varsigma sigma tau upsilon phi chi psi omega"
_SYMBOLS = {
    **{chr(ord("α") + k): f"\\{name}" for k, name in enumerate(_GREEK.split()) if name != "-"},
    **{sign: f"^{k}" for k, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"_{k}" for k, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"ᵀ": r"^\mathsf{T}", "⁺": "^+", "⁻": "^-", "ₖ": "_k", "ᵢ": "_i", "ℓ": r"\ell", "‖": r"\|"},
    **{"×": r"\times", "−": "-", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "≈": r"\approx"},
    "★": r"\star",
}
_COMMANDS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[*"},  # after \\ they would be its arguments
    **{sign: f"${command}$" for sign, command in _SYMBOLS.items()},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "–": "--",
}


def table_latex(table: Table) -> str:
    """A `tabular`. The caption and the notes are comments above it."""
    has_best = any(cell.best for row in table.rows for cell in row.filled)
    caption = " ".join(filter(None, [table.caption, "The best is bold." * has_best]))
    comments = filter(None, [r"Needs \usepackage{booktabs}.", caption, *table.note_lines])
    head = [_line([text(column.title) for column in table.columns])]
    if table.groups:
        head.insert(0, _line([_spanning(span, "c", text(name)) for name, span in table.groups]))
    parts = head, *([_row(table, row) for row in rows] for rows in (table.rows, table.footer))
    alignment = "".join("l" if column.left else "r" for column in table.columns)
    return "".join(
        [
            *(f"% {_one_line(comment)}\n" for comment in comments),
            f"\\begin{{tabular}}{{{alignment}}}\n\\toprule\n",
            "\\midrule\n".join("".join(part) for part in parts if part),
            "\\bottomrule\n\\end{tabular}\n",
        ]
    )


def text(written: str) -> str:
    return typeset(written, _escaped, lambda tex: f"${_one_line(tex)}$")


def _row(table: Table, row: Row) -> str:
    if table.is_heading(row):
        return _line(
            [_spanning(len(table.columns), "l", rf"\textit{{{text(row.filled[0].text)}}}")]
        )
    return _line(list(map(_cell, row.filled)))


def _cell(cell: Cell) -> str:
    """A number such as 3.2e-7 gets its power of ten."""
    if cell.value is not None and (power := re.fullmatch(r"([\d.]+)e(-?\d+)", cell.text)):
        written = rf"${power[1]} \cdot 10^{{{power[2]}}}$"
        return rf"{{\boldmath{written}}}" if cell.best else written
    return rf"\textbf{{{text(cell.text)}}}" if cell.best else text(cell.text)


def _spanning(columns: int, alignment: str, content: str) -> str:
    return rf"\multicolumn{{{columns}}}{{{alignment}}}{{{content}}}" if columns > 1 else content


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + " \\\\\n"


def _escaped(written: str) -> str:
    return "".join(_COMMANDS.get(sign, sign) for sign in _one_line(written))


def _one_line(written: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in written)
