"""Races the ticked methods over the chosen matrices, and draws what has been found so far."""

from collections.abc import Sequence

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import method_name, progress
from kaczlab.dashboard.ui.controls import button, fold, switch
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.profile import exports
from kaczlab.dashboard.views.profile.cards import density_card, profiles_card, table_card
from kaczlab.dashboard.views.profile.choice import matrix_choice
from kaczlab.dashboard.views.profile.keys import ProfileKeys
from kaczlab.dashboard.views.profile.runs import Runs, settings_on
from kaczlab.dashboard.views.settings import methods, setting
from kaczlab.dashboard.work.jobs import get_index
from kaczlab.studies.profile.figures import matrix_at
from kaczlab.studies.profile.ratios import COSTS
from kaczlab.studies.profile.sets import expanded
from kaczlab.studies.profile.study import Entry, Profile
from kaczlab.studies.settings import UPLOAD

MORE_SETTINGS = "noise", "stop", "rtol", "maxiter", "max_inner", "seed"


class ProfileView(View):
    """A run goes on while the reader looks at one of its rows in Compare."""

    label = "Profile"
    keys = ProfileKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._runs = Runs(session)
        self._exporting, self._words = False, ""
        self._shown: object = None
        self._drawn = join()

    @property
    def _keys(self) -> ProfileKeys:
        return self.session.get(ProfileKeys)

    @property
    def _own(self) -> list[str]:
        name = self.session.files.name
        return [name] if name and self._keys.with_own else []

    @property
    def _matrices(self) -> list[str]:
        return [*(UPLOAD + name for name in self._own), *expanded(self._keys.matrices)]

    def update(self) -> None:
        if self._keys.with_own and not self._own:
            self.session.put(self._keys.changed(with_own=False))
            self.session.notify("A link cannot hold its author’s own matrix, so that is left out.")
        self._runs.follow(self._matrices)

    def update_hidden(self) -> None:
        self._runs.go_on(self._matrices)

    def main(self, parts: Sequence[str]) -> Child:
        profile, cost = self._runs.profile, self._keys.cost
        making = self.downloads.running
        return (
            self._status_line(profile),
            self._exporting and exports.export_card(profile, cost, self._command(), making),
            self._results(profile, cost),
        )

    def controls(self) -> Child:
        settings = self.session.settings
        return (
            matrix_choice(self._keys, self.session.files.name, self._words),
            methods(settings),
            (setting(settings, name) for name in ("eta", "omega", "seeds")),
            fold("More settings", (setting(settings, name) for name in MORE_SETTINGS)),
        )

    def on_run(self, _: str) -> None:
        if not self._runs.running:
            self._runs.resume()

    def on_stop(self, _: str) -> None:
        self._runs.stop()

    def on_choose(self, change: str) -> None:
        """A matrix's name after + adds it, and after - removes it."""
        others = [name for name in expanded(self._keys.matrices) if name != change[1:]]
        self.session.update(ProfileKeys, matrices=others + [change[1:]] * change.startswith("+"))

    def on_words(self, words: str) -> None:
        self._words = words

    def on_index(self, _: str) -> None:
        self.session.attempt(get_index(), lambda _: None)

    def on_open(self, place: str) -> None:
        chosen = settings_on(self._matrices[int(place)], self.session.settings)
        self.session.open_view("compare", chosen)

    def on_tap(self, place: str) -> None:
        profile = self._runs.profile
        if name := matrix_at(profile, self._keys.cost, *map(float, place.split())):
            self.on_open(str([entry.name for entry in profile.entries].index(name)))

    def on_export(self, _: str) -> None:
        self._exporting = not self._exporting

    def _results(self, profile: Profile, cost: str) -> Html:
        """Drawn again only when a method has ended, since a frame shows nothing of its steps."""
        look, entries = self.look, [_outcomes(entry) for entry in profile.entries]
        shown = self._runs.asked, entries, self._runs.running, cost, look
        if shown != self._shown:
            plots = profiles_card(look, profile, cost), density_card(look, profile, cost)
            self._shown, self._drawn = (
                shown,
                join(
                    h("div.legend", map(method_name, profile.methods)),
                    h("div.plots", plots),
                    bool(profile.methods and profile.entries) and table_card(profile, cost),
                ),
            )
        return self._drawn

    def _command(self) -> str:
        matrices = [*self._own, *self._keys.matrices]
        return exports.command_line(matrices, self.session.settings, self._keys.cost)

    def _status_line(self, profile: Profile) -> Child:
        running, done, total = self._runs.running, len(profile.races), len(profile.entries)
        if running:
            activity: Child = progress(self._runs.state)
        elif not (total and profile.methods):
            activity = "Tick a method to start" if total else "Choose some matrices to start"
        else:
            activity = f"{done} of {total} {'matrix' if total == 1 else 'matrices'} done"
        can_run = not running and done < total and profile.methods
        actions = (
            h("span.activity", activity),
            button("Run", "profile.run", icon="play", kind="filled", disabled=not can_run),
            button("Stop", "profile.stop", icon="stop", disabled=not running),
            button("Export", "profile.export", icon="download", aria_expanded=self._exporting),
        )
        cost = switch("The measure of cost", "by", self._keys.cost, COSTS)
        return h("div.status-line", h("div.inline", "Cost in", cost), h("div.actions", actions))


def _outcomes(entry: Entry) -> object:
    return entry.error, entry.race and entry.race.unfinished
