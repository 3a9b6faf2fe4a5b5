"""What the paper printed."""

import csv
from importlib.resources import files

from kaczlab.solvers.result import Status
from kaczlab.studies.paper.findings import Case, Facts, Figures, Findings

CITATION = "Du, Hayami, Zheng, Morikuni and Yin, arXiv:2006.10818"


def _rows(name: str) -> list[dict[str, str]]:
    text = files("kaczlab.studies.paper").joinpath(name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _run(row: dict[str, str]) -> tuple[Case, Figures]:
    columns = ("outer", "inner", "omega", "total_s", "tuning_s", "gram_s", "error")
    status = Status.CONVERGED if row["outer"] else Status.MAXITER
    figures = Figures(status, *(float(row[name]) if row[name] else None for name in columns))
    return Case(row["matrix"], row["method"].lower(), float(row["eta"])), figures


def _facts(row: dict[str, str]) -> Facts:
    return Facts(
        m=int(row["m"]),
        n=int(row["n"]),
        density=float(row["density"]),
        rank=int(row["rank"]),
        cond=float(row["cond"]),
        estimated=float(row["gram_density_estimated"]),
        actual=float(row["gram_density_actual"]),
    )


PUBLISHED = Findings(
    dict(map(_run, _rows("results.csv"))),
    {row["matrix"]: _facts(row) for row in _rows("matrices.csv")},
)
