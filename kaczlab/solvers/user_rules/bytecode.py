"""What a user's function does with its arguments, read from its bytecode."""

import dis
from types import FunctionType


def reads_argument(function: FunctionType, place: int) -> bool:
    name = _argument(function, place)
    return name is None or ("local", name) in _loads(function)


def reads_entries(function: FunctionType, place: int) -> bool:
    """False only if the array's every use is `len(s)`, `s.size` or `s.shape`."""
    name, loads = _argument(function, place), [("", ""), *_loads(function), ("", "")]
    return name is None or any(
        load == ("local", name)
        and (before, after) != (("global", "len"), ("call", ""))
        and after not in (("attribute", "size"), ("attribute", "shape"))
        for before, load, after in zip(loads, loads[1:], loads[2:], strict=False)
    )


def _argument(function: FunctionType, place: int) -> str | None:
    """None if it cannot be followed, being among *arguments or used by an inner function."""
    code = function.__code__
    if code.co_argcount <= place or code.co_varnames[place] in code.co_cellvars:
        return None
    return code.co_varnames[place]


def _loads(function: FunctionType) -> list[tuple[str, str]]:
    """The instructions, as a kind and a name. Python 3.13 has some that load two locals."""
    kinds = {"LOAD_FAST": "local", "LOAD_GLOBAL": "global", "LOAD_ATTR": "attribute"}
    found = []
    for one in dis.get_instructions(function):
        kind = next((kind for part, kind in kinds.items() if part in one.opname), "")
        if kind == "global" and "NULL" not in one.argrepr:  # it is passed on, and not called
            kind = ""
        if kind:
            found += [
                (kind, n) for n in (one.argval if type(one.argval) is tuple else [one.argval])
            ]
        else:
            found.append(("call" if one.opname in ("CALL", "PRECALL") else "other", ""))
    return found
