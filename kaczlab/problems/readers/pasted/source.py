"""A program's text without its prompts and comments, and the place up to which it is read."""

import re

from kaczlab.errors import InputError

PROMPT = re.compile(
    r"[ \t]*+(?:>{1,3}|julia>|sage:|octave:\d+>|\(%[io]\d+\)"
    r"|(?:In ?|Out)?\[\d+\](?://\w+)?(?::=|:|=))"
)
CONTINUED = "\v"  # stands for a line end that ends neither a row nor a statement
END = r";|\n|\Z|,(?=[ \t]*(?:\"\w+\"\s*:|[^\W\d]\w*\s*=|\n))|\band (?=\w+ ?=)"
ROWS = re.compile(r"(?:[ \t]*\[[^\[\]{};\n]*\][ \t]*\n){2,}+")  # as SymPy prints them
_COMMENT = re.compile(
    r"(?m)%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}[ \t]*$|\Z)|%(?![ie]\b|pi\b).*|#.*|```.*"
    r"|/(?<![^\s;,]/)/(?![ \t]*(?:\d|MatrixForm|TableForm)).*"
)
_NUMBER_TYPES = r"(?:np|numpy)\.(?:float|u?int|complex)\d+|mpf|Integer|Decimal|S"
_SPELLINGS = {  # what a text must hold for a pattern to apply, the pattern, and its plain form
    ("- [", r"(?m)^[ \t]*+- (?=\[[^\[\];\n]*,[^\[\];\n]*\][ \t]*$)"): "",  # a row of YAML
    ("`", r"(?<=[\d.])`[\d.]*|`"): "",  # Mathematica's mark of precision, and Markdown's of code
    ("(", r"(?m)^[ \t]*\(([-+.\de]++(?:, ?[-+.\dej]++){2,})\),?[ \t]*$"): r"[\1]",
    ("...", r"(?m)^[ \t]*\.\.\.:? +(?=[\[\]])"): "",  # Python's second prompt
    ("...", r"(?<=[ \t,;\d])\.\.\.[ \t]*\n"): CONTINUED,
    ("\\", r"\\[ \t]*\n"): CONTINUED,
    ("(", rf"\b(?:{_NUMBER_TYPES})\(([^(),]+)\)"): r"\1",
    ("(", r"\b(?:\w+\.)?(?:Fraction|Rational)\((-?\d+), ?(\d+)\)"): r"\1/\2",
    ("I", r"(?<![/\w])\((\d+/\d+(?=\)[* ]I)|\d+[* ]I(?=\)/))\)"): r"\1",  # (1/2)*I and (3*I)/4
    (" I", r"(?<=[\d.]) I\b(?=\s*[,}/])"): "*I",
    ("/", r"(?<=\d) *(//?) *(?=\d)"): r"\1",
}
_BRACKET_OR_END = re.compile(rf"[\[\]{{}}()]|{END}")


def plain_code(text: str) -> tuple[str, bool]:
    """The text with one spelling for each thing and all its lines, and whether it had comments."""
    text = re.sub(rf"\n{PROMPT.pattern}", "\n", f"\n{text}")[1:]
    text, comments = _COMMENT.subn(lambda found: "\n" * found[0].count("\n"), text)
    for (sign, spelling), plain in _SPELLINGS.items():
        text = re.sub(spelling, plain, text) if sign in text else text
    return text, bool(comments)


class Source:
    def __init__(self, text: str, line: int = 1) -> None:
        self.text = text
        self.at = self.depth = 0  # within parentheses, a line end is a blank
        self._counted, self._line = 0, line

    def take(self, pattern: str) -> re.Match[str] | None:
        """Move past the pattern, if it comes next."""
        blanks = r"\s*+" if self.depth else r"[^\S\n]*+"
        if found := re.compile(f"{blanks}(?:{pattern})").match(self.text, self.at):
            self.at = found.end()
        return found

    @property
    def line(self) -> int:
        between = self.text[min(self._counted, self.at) : max(self._counted, self.at)]
        ends = between.count("\n") + between.count(CONTINUED)
        self._counted, self._line = (
            self.at,
            self._line + (ends if self.at > self._counted else -ends),
        )
        return self._line

    def rest(self) -> str:
        """What the line holds from here on, for a message."""
        return re.split("[\n;]", self.text[self.at : self.at + 200].lstrip())[0]

    def skip_statement(self, start: int) -> None:
        """Move to the end of the statement that begins at `start`. Prose may leave a ( open."""
        self.at, self.depth = start, 0
        depth, is_code = 0, re.search(r"[\[{=]|\w\(|\(\(", self.rest())
        rows = ROWS.match(self.text, start)
        for mark in _BRACKET_OR_END.finditer(self.text, rows.end() - 1 if rows else start):
            if mark[0] in ("[", "{", "(", "]", "}", ")"):
                depth = max(0, depth + (1 if mark[0] in "[{(" else -1))
            elif not (depth and is_code):
                self.at = mark.end()
                return
        self.at = len(self.text.rstrip())
        raise InputError(f"The text ends at line {self.line}, but a bracket is still open.")
