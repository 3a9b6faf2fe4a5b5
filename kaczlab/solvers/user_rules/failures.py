"""How an error in a user's function is reported: by the method's name, and with the line."""

import traceback
from types import FunctionType

from kaczlab.errors import InputError


def raised(subject: str, error: BaseException, function: FunctionType) -> InputError:
    """`subject` is, for example, The rule “farthest”."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code is function.__code__]
    said = f"{type(error).__name__}{f' in line {lines[0]}' if lines else ''}: {error}"
    return InputError(f"{subject} raised {said[:300].rstrip(': .')}.")
