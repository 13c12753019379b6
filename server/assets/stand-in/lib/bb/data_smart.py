"""The failure that a read of the datastore raises."""


class ExpansionError(Exception):
    def __init__(self, varname: str | None, expression: str | None, exception: Exception) -> None:
        super().__init__(f"{varname or expression} cannot be expanded: {exception}")
        self.exception = exception
