"""The two ways in which the engine refuses."""


class DocumentError(ValueError):
    """A SIF document that cannot be accepted. `path` leads to the field, and is empty for the whole."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(path, message)
        self.path = path
        self.message = message

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class MethodNotApplicable(ValueError):
    """A valid SIF that the chosen method cannot express. The text says why."""
