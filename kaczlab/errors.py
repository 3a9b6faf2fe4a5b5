"""The one error that bad input raises."""


class InputError(ValueError):
    """A matrix, file or setting cannot be used. The message names the cause, in a sentence."""
