"""Rules from Python files, which only whoever starts the program can name."""

import os
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.definition import DEFINED, UserMethod, enter

VARIABLE = "KACZLAB_RULES"

_loaded: dict[Path, list[UserMethod]] = {}


def load_rules(paths: Iterable[str | Path] = ()) -> list[str]:
    """Run these files and those in KACZLAB_RULES, each once. Return the names of their rules."""
    listed = filter(None, os.environ.get(VARIABLE, "").split(os.pathsep))
    files = dict.fromkeys(Path(path).expanduser().resolve() for path in (*listed, *paths))
    for path in files:
        if path not in _loaded:
            _loaded[path] = _rules_in(path)
    rules = [rule for path in files for rule in _loaded[path]]
    enter(rules)
    return list(dict.fromkeys(rule.family for rule in rules))


def _rules_in(path: Path) -> list[UserMethod]:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the rules in {path}: {error.strerror}.") from None
    module = ModuleType(f"kaczlab_rules_{len(_loaded)}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    sys.path.append(str(path.parent))  # so that it can import the files beside it
    before = len(DEFINED)
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(_located(error, path)) from error
    imported = [value for value in vars(module).values() if isinstance(value, UserMethod)]
    rules = DEFINED[before:] + imported
    if not rules:
        raise InputError(
            f"{path.name} defines no rule. Put @kaczlab.row_rule or @kaczlab.iteration "
            "before a function."
        )
    return rules


def _located(error: BaseException, path: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"{path.name}, line {lines[-1]}: {cause}" if lines else f"{path.name}: {cause}"
