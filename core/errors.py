"""The one error that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the field, or the row and column, and says what to change.

    `field` is the dotted path in the study, such as "costs.cycle_time", so a page can put the message at the input.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
