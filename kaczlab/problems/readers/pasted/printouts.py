"""What MATLAB, Octave, R, Julia and pandas print: names, stated sizes, a factor, wrapped columns.

With those taken off, what is left is a table or a list of entries.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.pasted import listings
from kaczlab.problems.readers.pasted.source import PROMPT
from kaczlab.problems.readers.tables import table
from kaczlab.problems.readers.tables.dialect import is_number
from kaczlab.problems.readers.tables.triplets import Table

Numbered = list[tuple[int, str]]
_NAME = re.compile(r"\s*+([^\W\d][\w.]*+)(\([:,\d]+\))?\s*=\s*(\d+[×x]\d+.*|[-+.\de]+)?\s*$")
_LABEL = re.compile(  # as people and their own programs write it
    r"(?:\s++(?=.*[:=]))?(?i:matrix |vector )?([Ab])()\s*+(?:[:=]\s*+([-+]?\.?\d[-+.,\d\se]*+)?)?$"
)
_SIZE = re.compile(
    r"\s*+(?:(\d{1,9})[×x](\d{1,9})(?:$| (?:[\w.]+\{|BitMatrix|[\w ]*(?:array|matrix|table)$))"
    r"|(\d{1,9})-element |(\d{1,9}) x (\d{1,9}) [\w ]*Matrix of class \S+$"
    r"|# A tibble: ([\d,]{1,12}) [×x] (\d{1,9})|shape: \((\d{1,9}), (\d{1,9})\)"
    r"|\[(\d{1,9}) rows x (\d{1,9}) columns\])"
)
_TITLE = re.compile(r"\s*\d+[×x]\d+( matrix)?\s*")  # that a person may have written
_FACTOR = re.compile(r"\s*+(\d\.\d+e[+-]\d+)\s*+(\*?)\s*+$")
_COLUMNS = re.compile(r"\s*+Columns? (\d{1,9})(?: (?:through|and|to) \d+)?:?\s*$")
_R_ROW, _R_VECTOR = re.compile(r"\s*+\[\d+,\]"), re.compile(r"\s*+\[\d+\](?=\s+[-\w])")
_R_HEADER = re.compile(r"(?:\s*+\[,\d+\])++\s*$")
_WRAPPED = re.compile(r"\s.*  \\\s*$")  # pandas ends the header so
_MARKS = (_COLUMNS, _R_ROW, _R_VECTOR, _WRAPPED, listings.ENTRY, listings.HEADING)


def recognises(head: list[str]) -> bool:
    output = [line for line in head if not PROMPT.match(line)]
    if any(mark.match(line) for line in output for mark in _MARKS):
        return not any(re.match(r"[^#%]*(?:=\s*[\[{(]|\[\[)", line) for line in output)
    sized = any(_SIZE.match(line) and not _TITLE.fullmatch(line) for line in output)
    if any(
        re.search(r"[\[{(]\s*(?:[-.\d\[{]|$)", line) for line in output if not _SIZE.match(line)
    ):
        return False
    named = any(found and not is_number(found[3] or "") for found in map(_NAME.match, output))
    labels = [found for found in map(_LABEL.match, output) if found]
    named |= {found[1] for found in labels} == {"A", "b"} or any(found[3] for found in labels)
    starred = any(found and found[2] for found in map(_FACTOR.match, output))
    return sized or named or starred or len(_groups(list(enumerate(output)))) > 1


def read(lines: Lines, reading: Reading) -> list[Item]:
    items = []
    for name, printed in _variables(lines, reading):
        if any(re.search(r"\d", line) for _, line in printed):
            items += reading.apart(name, partial(_matrix, printed))
        else:
            for number, line in filter(lambda pair: pair[1].strip(), printed):
                reading.note(f"Line {number} was skipped: {quoted(line)}.")
    return items


def _variables(lines: Lines, reading: Reading) -> Iterator[tuple[str, Numbered]]:
    """A name or a prompt begins the next one."""
    name = ""
    printed: Numbered = []
    for number, line in enumerate(lines.rest().split("\n")[:-1], 1):
        prompt, found = PROMPT.match(line), _NAME.match(line) or _LABEL.match(line)
        if found and found[2]:
            raise InputError(f"Line {number} begins a slice of an array, not a matrix.")
        if not (prompt or found):
            printed.append((number, line))
            continue
        yield name, printed
        name, printed = "", []
        if found:
            name, printed = found[1], [(number, found[3] or "")]
        elif prompt and re.fullmatch(r"\w*", command := line[prompt.end() :].strip()):
            name = command
        else:
            reading.note(f"Line {number} was skipped as a command: {quoted(line)}.")
    yield name, printed


def _matrix(printed: Numbered, reading: Reading) -> list[Item]:
    factor, printed = _without_factor(printed, reading)
    if any(listings.ENTRY.match(line) or listings.HEADING.match(line) for _, line in printed[:9]):
        return [holding(factor * listings.listed(printed, reading))]
    sizes = [(number, found) for number, line in printed if (found := _SIZE.match(line))]
    dotted = any("of class" in found[0] for _, found in sizes)
    stating = {number for number, _ in sizes}
    rest = [(n, _with_zeros(line) if dotted else line) for n, line in printed if n not in stating]
    whole = _side_by_side(_groups(rest), reading)
    A, skipped = whole.values, whole.skipped
    for number, found in sizes:
        m, n = [*(int(size.replace(",", "")) for size in found.groups() if size), 1][:2]
        if m != len(A) or not A.shape[1] <= n <= A.shape[1] + skipped:
            raise InputError(
                f"Line {number} states {m:,} × {n:,}, but {len(A):,} × {A.shape[1]:,} numbers "
                "were printed; save the matrix to a file."
            )
    return [replace(holding(factor * A), labels=(whole.labels, ()))]


def _without_factor(printed: Numbered, reading: Reading) -> tuple[float, Numbered]:
    """MATLAB writes 1.0e+03 *. Octave may leave the star out, but a blank line follows."""
    for at, (_, line) in enumerate(printed[:9]):
        following = [bool(text.strip()) for _, text in printed[at + 1 : at + 3]]
        if (found := _FACTOR.match(line)) and (found[2] or following == [False, True]):
            reading.note(f"Every entry was multiplied by the common factor {float(found[1]):g}.")
            return float(found[1]), printed[:at] + printed[at + 1 :]
        if re.match(r"\s*[-.\d]", line) and not re.match(r"\s*\d+[×x]", line):
            break
    return 1.0, printed


def _with_zeros(line: str) -> str:
    """R prints a dot for a zero, and a bar for an entry of a pattern."""
    return re.sub(r"(?<=\s)[.|](?!\S)", lambda mark: str(int(mark[0] == "|")), line)


def _groups(printed: Numbered) -> list[Numbered]:
    """The groups of columns. Each has a heading, or a header above the first row's label again."""
    groups: list[Numbered] = [[]]
    label, wrapped = None, False
    for (number, line), (_, following) in zip(printed, [*printed[1:], (0, "")], strict=False):
        words = line.split()[:9]
        header = (
            line[:1] == " "
            and not _R_ROW.match(line)
            and (wrapped or not any(map(is_number, words)))
        )
        if _COLUMNS.match(line) or (header and label and following.split()[:1] == [label]):
            groups.append([])
        elif (
            label is None
            and groups[0]
            and words[1:]
            and is_number(words[-1])
            and (line[0] != " " or _R_ROW.match(line))
        ):
            label = words[0]
        wrapped |= bool(_WRAPPED.match(line))
        groups[-1].append((number, line))
    return [group for group in groups if any(line.strip() for _, line in group)]


def _side_by_side(groups: list[Numbered], reading: Reading) -> Table:
    parts: list[Array] = []
    skipped = width = 0
    for group in groups:
        first, heading = group[0][0], _COLUMNS.match(group[0][1])
        if heading and int(heading[1]) != width + 1:
            raise InputError(
                f"Line {first} goes on with column {heading[1]}, where {width + 1} is due."
            )
        texts = dict(group[bool(heading) :])
        rows = [_without_marks(texts.get(number, "")) for number in range(first, group[-1][0] + 1)]
        if any(_R_VECTOR.match(line) for line in texts.values()):
            rows = [word for row in rows for word in row.split()]
        found = table.parsed(Lines.of(rows, first), reading)
        if found.size:
            raise InputError(
                f"Line {found.first_line} is of another length than the rows after it."
            )
        parts.append(found.values)
        skipped, width = skipped + found.skipped, width + found.values.shape[1]
        reading.budget.check_matrix(len(found.values), width, len(found.values) * width)
    if not parts:
        raise InputError("The text states a size, but holds no numbers.")
    if len({len(part) for part in parts}) > 1:
        last = groups[-1][-1][0]
        raise InputError(f"The text ends at line {last} with some columns shorter than others.")
    return Table(np.hstack(parts), skipped=skipped, labels=found.labels)


def _without_marks(line: str) -> str:
    if _R_HEADER.match(line):
        return ""
    label = _R_ROW.match(line) or _R_VECTOR.match(line)
    return line[label.end() :] if label else line.rstrip().removesuffix("\\")
