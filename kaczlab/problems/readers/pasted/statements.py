"""A program's text, cut into statements and without its prompts and comments."""

import re
from collections.abc import Iterator

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.rows import check_length
from kaczlab.problems.readers.core.streams import BLOCK
from kaczlab.problems.readers.core.text import Lines
from kaczlab.problems.readers.pasted.brackets import CONTINUED

PROMPT = re.compile(
    r"\s*+(?:>{1,3}|julia>|sage:|octave:\d+>|\(%[io]\d+\)"
    r"|(?:In ?|Out)?\[\d+\](?://\w+)?(?::=|:|=))"
)
_COMMENT = re.compile(
    r"(?:%(?![ie]\b|pi\b)|#|(?<![^\s;,])//(?!\s*(?:\d|MatrixForm|TableForm))).*|^\s*```.*"
)
_MARKS = re.compile(r"[\[\]{}();]|,(?=\s*(?:\"\w+\"\s*:|[^\W\d]\w*\s*=|$))| and (?=\w+ ?=)")
_UNFINISHED = re.compile(rf"(?:=|<-|\":|{CONTINUED})\s*$")
_ROW = re.compile(r"(?:[\w\s]+=)?\s*+\[[^\[\];]*\]")  # in brackets of its own, as SymPy prints it
_NUMBERS = re.compile(r"(?:[-+\d\s,;eE]|\.(?!\.))*+")
_YAML_ROW = re.compile(r"^\s*+- (?=\[[^\[\];]*,[^\[\];]*\]\s*$)")
_TUPLE = re.compile(r"^\(([-+.\de]++(?:, ?[-+.\dej]++){2,})\),?$")


def code_of(line: str) -> str:
    prompt = PROMPT.match(line)
    line = _YAML_ROW.sub("", line)
    return _TUPLE.sub(
        r"[\1]", _COMMENT.sub("", line[prompt.end() if prompt else 0 :]).strip("` \t")
    )


def statements(lines: Lines, reading: Reading) -> Iterator[tuple[int, str]]:
    """Each with the number of its first line. None ends within brackets."""
    parts: list[str] = []
    first = depth = size = 0
    checked = BLOCK
    for number, line in _code(lines, reading):
        first, at = first if parts else number, 0
        for mark in _MARKS.finditer(line):
            if mark[0] in "[{(]})":
                depth = max(0, depth + (1 if mark[0] in "[{(" else -1))
            elif not depth:
                yield from _filled(first, [*parts, line[at : mark.start()]])
                parts, first, at = [], number, mark.end()
        parts.append(line[at:])
        if (size := size + len(line)) > checked:
            check_length("".join(parts), reading.limits)
            checked *= 2
        prose = len(parts) == 1 and not re.search(r"[\[{=]|\w\(|\(\(", parts[0])
        if (prose or not depth) and not _UNFINISHED.search("".join(p[-99:] for p in parts[-9:])):
            yield from _filled(first, parts)
            parts, depth = [], 0
    if depth:
        raise InputError(f"The text ends at line {lines.number}, but a bracket is still open.")
    yield from _filled(first, parts)


def _filled(first: int, parts: list[str]) -> Iterator[tuple[int, str]]:
    if (text := "".join(parts)).strip():
        yield first, text.rstrip().rstrip("$:.")


def _code(lines: Lines, reading: Reading) -> Iterator[tuple[int, str]]:
    """Rows in brackets of their own get a pair around them, and a JSON object loses its pair."""
    is_json = bool(re.match(r'\s*\{\s*"', "".join(lines.head())))
    within_rows = in_comment = False
    depth = 0
    for line in lines:
        check_length(line, reading.limits)
        if depth and not in_comment and _NUMBERS.fullmatch(line):  # as most lines of a long text
            yield lines.number, f"{line}\n"
            continue
        in_comment = line.strip() == "%{" or (in_comment and line.strip() != "%}")
        if (in_comment or _COMMENT.search(line)) and not PROMPT.match(line):
            reading.note("Comments were skipped.")
        text = "" if in_comment else code_of(line)
        text = re.sub(r"^\.\.\.:? +(?=[\[\]])", "", text)  # Python's second prompt
        text, continued = re.subn(r"(?<=[\s,;\d])\.\.\.$|\\$", "", text)
        if is_json and not depth:
            text = text.removeprefix("{")
        outer = not depth
        depth += sum(map(text.count, "[{")) - sum(map(text.count, "]}"))
        if depth < 0:
            text, depth = text.removesuffix("}") if is_json else text, 0
        following = "".join(lines.peek(1))
        more = outer and following.lstrip()[:1] in "[(-" and _ROW.fullmatch(code_of(following))
        if more and not within_rows and _ROW.fullmatch(text):
            text, within_rows = text.replace("[", "[[", 1), True
        elif within_rows and not more:
            text, within_rows = f"{text}]", False
        yield lines.number, text + (CONTINUED if continued else "\n")
