"""Matrices in LaTeX's environments, with fractions, inside any of the wrappers of a formula."""

import re
from collections.abc import Iterator
from functools import partial

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import NOT_EVALUATED, finite, number
from kaczlab.problems.readers.core.rows import Rows
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.tables import table
from kaczlab.problems.readers.tables.triplets import laid_out

_GROUP = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+"  # what stands between braces
_BEGIN = r"\\begin\{(\w*[mM]atrix\*?|array|tabular)\}"
_ENVIRONMENT = re.compile(  # its kind, its columns, its body and its end
    rf"{_BEGIN}(?:\[[a-z]\])?(?:(?<=array\}}|bular\}})\s*\{{({_GROUP})\}})?(.*?)(\\end\{{\1\}}|\Z)",
    re.DOTALL,
)
_PLAIN_TEX = re.compile(rf"\\(p?matrix)\s*\{{({_GROUP})\}}")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-.\d ]+[a-z]{2}\])?|\\cr\b")
_SPACING = re.compile(
    r"\\[hv]?phantom\s*(?:\{[^{}]*\}|.)|\\[,;:! ]|~|\\(?:h|top|mid|bottom)(?:line|rule)\b"
    r"|\\(?:display|text)style\b|\\(?:small|large|nonumber|notag|centering)\b|\\(?:label|tag)\{[^{}]*\}"
)
_FONT = re.compile(
    r"\\(?:math\w+|text(?:bf|rm|it)|bm|boldsymbol|vec|num|underline|ensuremath)\s*(?:\{([^{}]*)\}|(\w))"
)
_FRACTION = re.compile(r"\\(?:[dtcs]|nice)?frac\s*(?:\{([^{}]*)\}|(\d))\s*(?:\{([^{}]*)\}|(\d))")
_FENCE = (
    r"(?:\\(?:left|right)\s*\."
    r"|(?:\\(?:left|right|[bB]igg?[lr]?)\s*)?(?:\\[lr]brack|\\[{}]|[()\[\]]))"
)
_BREAK = re.compile(  # what ends a formula, or parts two of them
    r"\$+|\\[\[\]()]|\\(?:begin|end)\{[a-z]+\*?\}|\\q?quad\b"
    r"|[,;]|\.(?!\d)|\n\s*\n|\band\b|```\w*"
)
_MARK = "\ue000"  # stands for an environment in the text around it
_TRANSPOSES, _ADJOINTS = ("T", "t", r"\top", r"\intercal"), ("H", "*", r"\ast", r"\dagger")
_DEFINITION = re.compile(
    rf"(?:(?P<name>[^={_MARK}]*?):?=)?(?P<factor>[^={_MARK}]*?)(?:\\cdot|\\times)?{_MARK}"
    r"(?:\^\{?(?P<power>\\?[A-Za-z*]+?)\}?)?(?:\\in\\?[RC].*)?"
)
_SYSTEM = re.compile(rf"{_MARK}(?:\\cdot)?(?:[xu]|{_MARK})={_MARK}")


def recognises(head: list[str]) -> bool:
    return any(re.search(rf"{_BEGIN}|\\p?matrix\s*\{{", line.partition("%")[0]) for line in head)


def read(lines: Lines, reading: Reading) -> list[Item]:
    text = re.sub(r"%(?<!\\%).*", "", lines.rest()).replace(_MARK, "?")
    text = _PLAIN_TEX.sub(r"\\begin{\1}\2\\end{\1}", text.replace("{,}", "."))
    environments = _numbered(text)
    around = re.sub(_FENCE + rf"\s*{_MARK}\s*" + _FENCE, _MARK, _ENVIRONMENT.sub(_MARK, text))
    around = re.sub(rf"\\(?:text|mbox)\{{([^{{}}]*)\}}(?!\s*{_MARK})", r",\1,", around)
    items: list[Item] = []
    for formula in _BREAK.split(_plain(around).replace("&", "")):
        compact = "".join(formula.split())
        own = [next(environments) for _ in range(compact.count(_MARK))]
        if _SYSTEM.fullmatch(compact):
            reading.note("The equation was read as Ax = b.")
            for name, environment in (("A", own[0]), ("b", own[-1])):
                items += reading.apart(name, partial(_defined, _MARK, *environment))
        elif own:
            name = compact.partition("=")[0].rstrip(":") if "=" in compact else ""
            items += reading.apart(_name(name), partial(_defined, formula, *own[0]))
        elif compact:
            reading.note(
                f"Line {_line_of(formula, text)} has {quoted(formula)}, which was skipped."
            )
    return items


def _numbered(text: str) -> Iterator[tuple[re.Match[str], int]]:
    line, at = 1, 0
    for found in _ENVIRONMENT.finditer(text):
        line, at = line + text.count("\n", at, found.start(3)), found.start(3)
        yield found, line


def _line_of(formula: str, text: str) -> int:
    return text.count("\n", 0, max(0, text.find(formula.split()[0]))) + 1


def _name(left: str) -> str:
    return "" if _MARK in left else re.sub(r"[{}\\]", "", left)


def _plain(text: str) -> str:
    text = _SPACING.sub("", _ROW_END.sub(";", text))
    return _FONT.sub(lambda found: found[1] or found[2] or "", text)


def _defined(formula: str, environment: re.Match[str], line: int, reading: Reading) -> list[Item]:
    """A formula may name its matrix, multiply it by a number and transpose it."""
    found = _DEFINITION.fullmatch("".join(formula.split()))
    written = _token(found["factor"]) if found else ""
    factor = number(f"{written}1" if written in ("", "+", "-") else written)
    if not found or factor is None or found["power"] not in (None, *_TRANSPOSES, *_ADJOINTS):
        shown = quoted(formula.replace(_MARK, "[…]"))
        raise InputError(f"Line {line} has {shown}, {NOT_EVALUATED}.")
    if not environment[4]:
        raise InputError(f"Line {line} begins a {environment[1]} that never ends.")
    if environment[1].lower().startswith("v"):
        reading.note("The bars around the matrix were read as brackets.")
    if found["name"] and not re.fullmatch(r"\w+", _name(found["name"])):
        reading.note(f"The matrix was read as it stands after {quoted(found['name'] + ' =')}.")
    if factor != 1:
        reading.note(f"Every entry was multiplied by the common factor {factor:g}.")
    entries = _table if environment[1] == "tabular" else _entries
    A = factor * entries(environment[3], line, reading)
    if found["power"]:
        return [holding(A.T if found["power"] in _TRANSPOSES else A.T.conj())]
    if re.fullmatch(r"\|?[lcr]+[|:][lcr]\|?", "".join((environment[2] or "").split())):
        reading.note("The column after the bar was taken as the right-hand side.")
        return [holding(A[:, :-1], "A"), holding(A[:, -1:], "b", "b")]
    return [holding(A)]


def _table(body: str, line: int, reading: Reading) -> Array:
    """A tabular may have a header and an index, like any table."""
    rows = (_plain(row).replace("$", "").split("&") for row in _ROW_END.split(body))
    found = table.parsed(Lines.of(["\t".join(map(_token, row)) for row in rows], line), reading)
    return laid_out(found, reading)


def _entries(body: str, line: int, reading: Reading) -> Array:
    rows = Rows(reading.budget)
    for row in _ROW_END.split(body):
        at = line + row[: len(row) - len(row.lstrip())].count("\n")
        line += row.count("\n")
        cells = [_token(cell) for cell in _plain(row).replace("$", "").split("&")]
        if not any(cells):
            continue
        if "" in cells:
            reading.note("Empty cells were read as 0.")
        rows.add([finite(cell or "0", at) for cell in cells], at)
    return rows.matrix()


def _token(cell: str) -> str:
    """The cell as a number would be typed, if it is one."""
    text = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", cell)
    text = re.sub(r"\\[cvdl]?dots[bc]?", "…", text)
    text = re.sub(r"(?:\\times|\\cdot)10\^", "×10^", text)
    text = re.sub(r"10\^\{([-+]?\d+)\}", r"10^\1", text)

    def quotient(found: re.Match[str]) -> str:
        above, below = found[1] or found[2], found[3] or found[4]
        before, after = found.string[: found.start()], found.string[found.end() :]
        alone = before[-1:] in ("", "+", "-") and after[:1] in ("", "+", "-", "i", "j")
        simple = re.fullmatch(r"-?[\d.]*[ij]?/-?[\d.]+", f"{above}/{below}")
        return f"{above}/{below}{'*' * (after[:1] in ('i', 'j'))}" if alone and simple else found[0]

    text = _FRACTION.sub(quotient, text).replace("--", "+").replace("+-", "-")
    text = re.sub(r"^\{([^{}]*)\}$", r"\1", text)
    return f"1{text}" if text in ("i", "j") else text
