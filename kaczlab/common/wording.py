"""How advice names a control: as an argument, as a flag, or by its label on the page."""

from dataclasses import asdict, dataclass
from string import Formatter


@dataclass(frozen=True)
class Wording:
    """The name of each control as it stands in a sentence, or None where there is none."""

    maxiter: str | None = "maxiter"
    rtol: str | None = "rtol"
    max_inner: str | None = "ℓmax (max_inner)"
    omega: str | None = "ω (omega)"
    memory: str | None = "memory"
    damp: str | None = "damping (damp)"
    rcond: str | None = "rcond"
    limits: str | None = "limits="
    layout: str | None = 'layout="{}"'
    lstsq: str | None = "least squares (lstsq)"
    auto: str | None = "the method “auto”"

    def advice(self, *remedies: str) -> str:
        """One sentence of the remedies whose controls exist here, or "" if none does.

        `advice("raise {maxiter}", "raise {memory}")` gives "Raise maxiter, or raise memory."
        """
        names = asdict(self)
        usable = [
            remedy.format_map(names)
            for remedy in remedies
            if all(names[field] for _, field, _, _ in Formatter().parse(remedy) if field)
        ]
        if not usable:
            return ""
        *first, last = usable
        sentence = ", ".join([*first, f"or {last}" if first else last])
        return f"{sentence[0].upper()}{sentence[1:]}."


LIBRARY = Wording()
COMMAND_LINE = Wording(
    maxiter="--maxiter",
    rtol="--rtol",
    max_inner="--max-inner",
    omega="--omega",
    memory=None,
    damp="damping (--damp)",
    rcond="--rcond",
    limits="--limit",
    layout="--layout {}",
    lstsq="least squares (the method “lstsq”)",
)
PAGE = Wording(
    maxiter="the cap on outer steps",
    rtol="the tolerance",
    max_inner="ℓmax",
    omega="ω",
    memory=None,
    damp=None,
    rcond=None,
    limits=None,
    layout="the switch below",
    lstsq="the method “Least squares”",
    auto="the method “Auto”",
)
