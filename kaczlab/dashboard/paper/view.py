"""The published figures, with ours filling in beside them, and a verdict on each claim."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from panel.viewable import Viewable

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.controls import button, switch
from kaczlab.dashboard.elements import Choices
from kaczlab.dashboard.export.download import Downloads, File
from kaczlab.dashboard.jobs import get_problem
from kaczlab.dashboard.markup import box, card, heading, html, notice, progress, row
from kaczlab.dashboard.paper import ledger
from kaczlab.dashboard.paper.campaign import Campaign
from kaczlab.dashboard.paper.density import DensityPlot
from kaczlab.dashboard.paper.keys import PaperKeys
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.views import View
from kaczlab.studies.methods import Stopped
from kaczlab.studies.paper.claims import CLAIMS
from kaczlab.studies.paper.experiments import Kind, plan
from kaczlab.studies.paper.findings import Findings
from kaczlab.studies.paper.measuring import MODES
from kaczlab.studies.paper.published import CITATION
from kaczlab.studies.paper.records import WRITERS, records
from kaczlab.studies.paper.tables import Row, missing_matrices, rows
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

MODE_HINT = "Quick solves each case once. Full takes the medians of ten runs, as the paper does."


class PaperView(View):
    """A run goes on while the reader looks at one of its rows in Compare."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plan = plan()
        self._mode = session.get(PaperKeys).mode
        self._campaign = Campaign(session, self._draw)
        self._fetcher = session.runner(self._fetched)
        self._density: DensityPlot | None = None
        self._contents = _styled(Choices(lambda name: session.update(PaperKeys, table=name)))
        self._table = _styled(Choices(self._open))
        self._strip = _styled(Choices(self._explain))
        self._explained = ""
        self._claims = _styled(html(css_class="verdicts"))
        self._source = _styled(html(styles={"flex": "1 1 22em"}))
        self._title, self._labels, self._warning, self._plot = html(), html(), html(), box()
        self._missing = html(css_class="missing small", styles={"flex": "1 1 22em"})
        self._activity = html(css_class="paper-activity", sizing_mode=None, margin=(0, 6, 0, 0))
        self._run = button("Run this table", self._run_one, icon="play_arrow", variant="contained")
        self._run_all = button("Run all", self._run_every, icon="fast_forward")
        self._stop = button("Stop", self._campaign.stop, icon="stop")
        self._fetch = button("Download", self._download_missing, icon="cloud_download")
        self.main = self._layout()
        self.controls = self._controls()
        session.watch(PaperKeys, self._follow)

    def _layout(self) -> Viewable:
        buttons = self._activity, self._run, self._run_all, self._stop
        actions = row(*buttons, sizing_mode=None, styles={"max-width": "100%"})
        missing = row(self._missing, self._fetch)
        return box(
            row(self._source, actions),
            self._strip,
            self._warning,
            self._plot,
            card(self._title, self._labels, missing, self._table, css="gap: 4px;"),
            card(self._claims),
            css="gap: 8px;",
        )

    def _controls(self) -> list[Viewable]:
        modes = {"Quick: one run": "quick", "Full: ten runs": "full"}
        buttons = {form: form.upper() for form in WRITERS}
        return [
            self._contents,
            html("<h3>Mode</h3>", margin=(8, 0, 2, 0)),
            switch(self.session, PaperKeys, "mode", modes),
            html(f'<p class="small muted">{MODE_HINT}</p>'),
            html("<h3>Download all tables</h3>", margin=(4, 0, 2, 0)),
            Downloads(self.session, buttons, self._records),
        ]

    @property
    def _name(self) -> str:
        names = self._plan.experiments
        at_hand = (name for name in names if self._plan.pending(Findings(), name))
        return self.session.get(PaperKeys).table or next(at_hand)

    @property
    def _found(self) -> Findings:
        return self._campaign.found[self._mode]

    def show(self) -> None:
        self._plan = plan()  # a matrix may have been downloaded meanwhile
        self._draw()

    def _follow(self, keys: PaperKeys) -> None:
        if keys.mode != self._mode:
            self._mode = keys.mode
            self._campaign.stop()
        self._draw()

    def _explain(self, claim: str) -> None:
        self._explained = "" if claim == self._explained else claim
        self._draw()

    def _run_one(self) -> None:
        self._campaign.start(self._plan.pending(self._found, self._name), self._mode)

    def _run_every(self) -> None:
        pending = partial(self._plan.pending, self._found)
        shown_first = dict.fromkeys(pending(self._name) + pending(*self._plan.experiments))
        self._campaign.start(tuple(shown_first), self._mode)

    def _draw(self) -> None:
        if self.shown:
            verdicts = [claim.check(self._found) for claim in CLAIMS]
            self._strip.content = ledger.strip(verdicts, self._explained)
            self._claims.object = ledger.claims(verdicts)
            self._contents.content = ledger.contents(self._plan, self._name, self._found)
            self._draw_actions()
            self._draw_table()
            self._draw_density()

    def _draw_actions(self) -> None:
        campaign, fetching = self._campaign, self._fetcher.report
        ours = f"computed here, {MODES[self._mode]}"
        if self._found == Findings() and not campaign.running:
            ours = "not computed yet: run this table, or all of them"
        self._source.object = (
            f'<span class="tag paper">paper</span> as published by {CITATION}<br>'
            f'<span class="tag ours">ours</span> {ours}'
        )
        state = fetching.waiting or (campaign.state if campaign.running else None)
        self._activity.param.update(object=progress(state) if state else "", visible=bool(state))
        self._run.disabled = not self._plan.pending(self._found, self._name)
        self._run_all.disabled = not self._plan.pending(self._found, *self._plan.experiments)
        self._stop.disabled = not campaign.running
        error = fetching.error or campaign.error
        self._warning.param.update(object=notice(error), visible=bool(error))

    def _draw_table(self) -> None:
        chosen, name = self._plan, self._name
        hint = "click a row to open it in Compare"
        self._title.object = heading(chosen.experiments[name].title, hint)
        self._labels.object = ledger.labels(chosen, name)
        self._table.content = ledger.table(chosen, name, self._rows(), set(self._campaign.left))
        self._missing.object = ledger.missing(chosen, name)
        self._fetch.param.update(visible=bool(self._missing.object), disabled=self._fetcher.running)

    def _draw_density(self) -> None:
        self._plot.visible = self._plan.experiments[self._name].kind is Kind.DENSITY
        if self._plot.visible:
            self._density = self._density or DensityPlot(self.session.look)
            self._plot.objects = [self._density.layout]
            self._density.draw(self._found.facts)

    def _rows(self) -> list[Row]:
        return rows(self._plan, self._name, self._found)

    def _open(self, index: str) -> None:
        chosen = self._rows()[int(index)].settings
        measure = "normal" if chosen.noise else "residual"
        self.session.open("compare", self.session.get(CompareKeys).changed(measure=measure), chosen)

    def _records(self, form: str) -> File:
        table = records(self._plan, self._found)
        return File(f"paper-{self._mode}.{form}", lambda: WRITERS[form](table))

    def _download_missing(self) -> None:
        matrices = missing_matrices(self._plan, self._name)

        def job(_: Stopped) -> Iterator[Any]:
            for matrix in matrices:
                yield from get_problem(Settings(matrix=matrix), Files())

        self._fetcher.start(job)
        self._draw()

    def _fetched(self, report: Report) -> None:
        if report.done:
            self._plan = plan()
        self._draw()


def _styled(pane: Any) -> Any:
    pane.stylesheets = [*pane.stylesheets, ledger.CSS]
    return pane
