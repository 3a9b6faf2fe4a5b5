"""Tables for LaTeX, in which a user's name stays text."""

import re
from collections.abc import Iterable, Sequence

from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import COLUMNS, options_line, remarks, rows
from kaczlab.studies.exports.text import remark_lines

_COMMANDS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[*"},  # after \\ they would be its arguments
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "–": "--",
    "×": r"$\times$",
    "ᵀ": r"$^\mathsf{T}$",
    "ℓ": r"$\ell$",
    "²": "$^2$",
}
_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho "
_GREEK += "varsigma sigma tau upsilon phi chi psi omega"
_COMMANDS |= {chr(ord("α") + k): f"$\\{n}$" for k, n in enumerate(_GREEK.split()) if n != "-"}


def results_latex(race: Comparison, pinned: Comparison | None = None) -> str:
    body = [
        [text(row.label), text(row.status)]
        + [
            figure(cell, bold=row.fastest and name == "time")
            for name, cell in zip(COLUMNS, row.cells, strict=True)
        ]
        for row in rows(race, pinned)
    ]
    notes = [race.summary.name, options_line(race.options), *remark_lines(remarks(race))]
    return tabular([list(map(text, ["method", "status", *COLUMNS]))], body, left=2, comments=notes)


def tabular(*parts: Sequence[Sequence[str]], left: int, comments: Iterable[str]) -> str:
    """Groups of rows, which are LaTeX already. The first `left` columns are aligned left."""
    columns = "l" * left + "r" * (len(parts[0][0]) - left)
    groups = ("".join(" & ".join(row) + " \\\\\n" for row in part) for part in parts)
    notes = "".join(
        f"% {_one_line(note)}\n" for note in (r"Needs \usepackage{booktabs}.", *comments)
    )
    body = "\\midrule\n".join(groups)
    return (
        f"{notes}\\begin{{tabular}}{{{columns}}}\n\\toprule\n{body}\\bottomrule\n\\end{{tabular}}\n"
    )


def text(written: str) -> str:
    return "".join(_COMMANDS.get(sign, sign) for sign in _one_line(written))


def figure(spelled: str, *, bold: bool = False) -> str:
    """A number from `formatting`, with 3.2e-7 as a power of ten."""
    if power := re.fullmatch(r"([\d.]+)e(-?\d+)", spelled):
        written = rf"${power[1]} \cdot 10^{{{power[2]}}}$"
        return rf"{{\boldmath{written}}}" if bold else written
    return rf"\textbf{{{text(spelled)}}}" if bold else text(spelled)


def _one_line(written: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in written)
