"""One comparison after another, as a generator of immutable snapshots."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from threading import Lock
from typing import Any

from kaczlab.errors import InputError
from kaczlab.problems.gallery import GALLERY
from kaczlab.solvers.gram.density import measure_density
from kaczlab.solvers.options import Options
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.exports.results import latest_residuals
from kaczlab.studies.methods import Stopped
from kaczlab.studies.system import StudiedSystem


@dataclass(frozen=True, eq=False)
class Entry:
    """One matrix: its race so far and the density of its AAᵀ, or why it could not be read."""

    name: str
    race: Comparison | None = None
    density: float | None = None
    error: str = ""

    @cached_property
    def complete(self) -> bool:
        """Whether every method has run to its own end. Only then can they be ranked."""
        if self.race is None or self.race.unfinished:
            return False
        return all(map(self.race.has_outcome, self.race.methods))


@dataclass(frozen=True, eq=False)
class Profile:
    """`current` is the name of the matrix in progress, and None in the last snapshot."""

    methods: tuple[str, ...]
    options: Options
    seeds: int
    entries: tuple[Entry, ...]
    current: str | None = None
    stop: str = "residual"

    @property
    def races(self) -> dict[str, Comparison]:
        """Those that are complete, by the name of their matrix."""
        return {one.name: one.race for one in self.entries if one.race and one.complete}

    def notes(self) -> Iterator[tuple[str, str]]:
        """For each matrix, what its reader skipped or assumed, and its b unless generated."""
        for entry in self.entries:
            if entry.race:
                summary = entry.race.summary
                given = (
                    []
                    if summary.origin.startswith(("b =", "b as given"))
                    else [f"{summary.origin}."]
                )
                lessons = {one.notice for one in GALLERY.values()}
                if notes := given + [note for note in summary.notes if note not in lessons]:
                    yield entry.name, " ".join(notes)

    @property
    def position(self) -> str:
        """What is running, for a line of progress."""
        for place, entry in enumerate(self.entries, start=1):
            if entry.name == self.current:
                doing = latest_residuals(entry.race) if entry.race else "reading"
                return f"{place} of {len(self.entries)}, {entry.name}: {doing}"
        return ""

    def interrupted(self) -> "Profile":
        """As the last snapshot of a run that ends here."""
        entries = (one if one.complete or one.error else Entry(one.name) for one in self.entries)
        return replace(self, entries=tuple(entries), current=None)

    def with_entry(self, entry: Entry) -> "Profile":
        entries = (entry if old.name == entry.name else old for old in self.entries)
        return replace(self, entries=tuple(entries))


def entry_states(
    name: str,
    system: StudiedSystem,
    methods: Sequence[str],
    options: Options,
    stopped: Stopped,
    run_all: Callable[[list[Iterator[Entry]]], Iterable[Any]] = chain.from_iterable,
    **keywords: Any,
) -> Iterator[Any]:
    """One matrix's entry, every few hundredths of a second. The keywords are for `compare`.

    `run_all` gets a generator for each method, and may have several threads advance them.
    """
    measuring = measure_density(system.A)
    try:
        while not stopped():
            next(measuring)
            yield Entry(name)
        return
    except StopIteration as end:
        density = end.value.actual
    system = replace(system, problem=replace(system.problem, image=None))  # no frames
    race, lock = next(compare(system, methods, options, stopped, **keywords)), Lock()

    def run(method: str) -> Iterator[Entry]:
        nonlocal race
        for part in compare(system, [method], options, stopped, **keywords):
            with lock:
                race = _with_part(race, part)
            yield Entry(name, race, density)

    yield from run_all([run(method) for method in race.unfinished])
    yield Entry(name, race, density)


def _with_part(race: Comparison, part: Comparison) -> Comparison:
    """`part` is a race of one of the methods."""
    (trace,) = part.traces
    return replace(
        race,
        traces=tuple(trace if old.method == trace.method else old for old in race.traces),
        repeats={**race.repeats, **part.repeats},
        failures={**race.failures, **part.failures},
        unfinished=tuple(one for one in race.unfinished if one != trace.method or part.unfinished),
    )


def profile(
    systems: Mapping[str, Callable[[], StudiedSystem]],
    methods: Sequence[str],
    options: Options,
    stopped: Stopped = lambda: False,
    *,
    seeds: int = 1,
    stop: str = "residual",
) -> Iterator[Profile]:
    """Yield the profile every few hundredths of a second. The rest is as for `compare`.

    `systems` has a function for each name, so that only one matrix is in memory at a time.
    """
    state = Profile(
        tuple(dict.fromkeys(methods)), options, seeds, tuple(map(Entry, systems)), stop=stop
    )
    for name, make_system in systems.items():
        if stopped():
            break
        yield (state := replace(state, current=name))
        try:
            system = make_system()
            if stop == "error" and system.reference is None:
                system = system.with_reference()
            for entry in entry_states(
                name, system, methods, options, stopped, seeds=seeds, stop=stop
            ):
                yield (state := state.with_entry(entry))
        except (InputError, MemoryError) as error:
            cause = str(error) if isinstance(error, InputError) else "There is not enough memory."
            state = state.with_entry(Entry(name, error=cause))
    yield replace(state, current=None)
