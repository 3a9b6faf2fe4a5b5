"""The published figures, with ours filling in beside them, and a verdict on each claim."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import card, notice, progress
from kaczlab.dashboard.ui.controls import button, switch
from kaczlab.dashboard.ui.figures import show_figure, show_legend, show_table
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import file_button
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.dashboard.views.paper import text
from kaczlab.dashboard.views.paper.keys import PaperKeys
from kaczlab.dashboard.views.paper.runs import Runs
from kaczlab.dashboard.work.jobs import get_problem
from kaczlab.studies.methods import Stopped
from kaczlab.studies.paper.claims import CLAIMS
from kaczlab.studies.paper.density import density_figure
from kaczlab.studies.paper.experiments import Kind, plan
from kaczlab.studies.paper.files import paper_text
from kaczlab.studies.paper.findings import Findings
from kaczlab.studies.paper.measuring import MODES
from kaczlab.studies.paper.notes import caveats, missing_matrices, missing_note
from kaczlab.studies.paper.published import CITATION
from kaczlab.studies.paper.tables import experiment_table, settings_of_row
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

MODE_NAMES = {"quick": "Quick: one run", "full": "Full: ten runs"}
FILE_NAMES = {"json": "JSON", "csv": "CSV", "tex": "LaTeX"}
MODE_HINT = "Quick solves each case once. Full takes the medians of ten runs, as the paper does."


class PaperView(View):
    """A run goes on while the reader looks at one of its rows in Compare."""

    label = "Paper"
    keys = PaperKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._plan = plan()
        self._runs = Runs(session)
        self._fetcher = session.runner()
        self._explained = ""

    @property
    def _name(self) -> str:
        names = self._plan.experiments
        possible = (name for name in names if self._plan.pending(Findings(), name))
        return self.session.get(PaperKeys).table or next(possible)

    @property
    def _mode(self) -> str:
        return self.session.get(PaperKeys).mode

    @property
    def _found(self) -> Findings:
        return self._runs.found[self._mode]

    def update(self) -> None:
        self._plan = plan()  # a matrix may have been downloaded meanwhile
        self.update_hidden()

    def update_hidden(self) -> None:
        if self._mode != self._runs.mode:
            self._runs.stop()
        self._runs.update()

    def main(self, parts: Sequence[str]) -> Child:
        verdicts = [claim.check(self._found) for claim in CLAIMS]
        error = self._fetcher.report.error or self._runs.error
        has_plot = self._plan.experiments[self._name].kind is Kind.DENSITY
        return (
            h("div.status-line", self._sources(), self._actions()),
            text.strip(verdicts, self._explained),
            error and notice(error),
            has_plot and self._density(),
            self._table(),
            text.claims(verdicts),
        )

    def controls(self) -> Child:
        name, content = f"paper-{self._mode}", partial(paper_text, self._plan, self._found)
        files = (
            file_button(label, f"{name}.{kind}", partial(content, kind), icon="download")
            for kind, label in FILE_NAMES.items()
        )
        return (
            text.contents(self._plan, self._name, self._found),
            h("h3", "Mode"),
            switch("Mode", "mode", self._mode, MODE_NAMES),
            h("p.small.muted", MODE_HINT),
            h("h3", "Download all tables"),
            h("div.inline", files),
        )

    def on_explain(self, claim: str) -> None:
        self._explained = "" if claim == self._explained else claim

    def on_run(self, _: str) -> None:
        self._runs.start(self._plan.pending(self._found, self._name), self._mode)

    def on_run_all(self, _: str) -> None:
        shown = self._plan.pending(self._found, self._name)
        every = self._plan.pending(self._found, *self._plan.experiments)
        self._runs.start(tuple(dict.fromkeys(shown + every)), self._mode)

    def on_stop(self, _: str) -> None:
        self._runs.stop()

    def on_open(self, row: str) -> None:
        chosen = settings_of_row(self._plan.experiments[self._name], row)
        keys = self.session.get(CompareKeys).changed(
            measure="normal" if chosen.noise else "residual"
        )
        self.session.open_view("compare", keys, chosen)

    def on_fetch(self, _: str) -> None:
        matrices = missing_matrices(self._plan, self._name)

        def job(_: Stopped) -> Iterator[Any]:
            for matrix in matrices:
                yield from get_problem(Settings(matrix=matrix), Files())

        self._fetcher.start(job)

    def _sources(self) -> Html:
        ours = f"computed here, {MODES[self._mode]}"
        if self._found == Findings() and not self._runs.running:
            ours = "not computed yet: run this table, or all of them"
        published = h("span.tag.paper", "paper"), f" as published by {CITATION}"
        return h("div", published, h("br"), h("span.tag.ours", "ours"), " ", ours)

    def _actions(self) -> Html:
        runs, pending, found = self._runs, self._plan.pending, self._found
        state = self._fetcher.report.waiting or (runs.state if runs.running else None)
        has_one, has_any = pending(found, self._name), pending(found, *self._plan.experiments)
        return h(
            "div.actions",
            h("span.activity", progress(state)) if state else None,
            button("Run this table", "paper.run", icon="play", kind="filled", disabled=not has_one),
            button("Run all", "paper.run_all", icon="forward", disabled=not has_any),
            button("Stop", "paper.stop", icon="stop", disabled=not runs.running),
        )

    def _density(self) -> Html:
        figure = density_figure(self._found.facts)
        drawn = show_figure("estimated-density", figure, self.look)
        return card("density", "Estimated against actual", drawn, tools=show_legend(figure))

    def _table(self) -> Html:
        chosen, name = self._plan, self._name
        experiment, missing = chosen.experiments[name], missing_note(chosen, name)
        fetch = button("Download", "paper.fetch", icon="download", disabled=self._fetcher.running)
        table = experiment_table(chosen, name, self._found, set(self._runs.left))
        label, hint = "The paper’s figures and ours", "Open in Compare"
        star = "; ★ is the fastest" * (experiment.kind is Kind.RESULTS)
        return card(
            "experiment",
            experiment.title,
            (h("div.small.muted", note) for note in caveats(experiment)),
            missing and h("div.missing.small", notice(missing), fetch),
            show_table(f"paper-{name}", table, label, action="paper.open", hint=hint),
            hint=f"click a row to open it in Compare{star}",
        )
