"""The errors that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the field, or the row and column, and says what to change.

    `field` is the dotted path in the study, such as "costs.cycle_time", so a page can put the message at the input.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class OutOfRange(InputError):
    """Keeps its figures apart, so that a page can say them in the unit of its own input."""

    def __init__(self, message: str, field: str, rule: str, bound: float, given: float) -> None:
        super().__init__(message, field)
        self.rule, self.bound, self.given = rule, bound, given
