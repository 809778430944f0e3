"""The errors and the warning that twofluid raises on purpose."""


class InputError(ValueError):
    """An option, a table or an output path cannot be used. The message says what is allowed."""


class ComputationError(RuntimeError):
    """Valid input, but no trustworthy result could be computed or saved."""


class AccuracyWarning(UserWarning):
    """A result is less certain than usual. The same text is in the result's ``warnings``."""

    kind: str = "unknown"
