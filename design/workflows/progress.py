"""How long work reports to whoever started it."""


class Progress:
    """Reports nothing: override it to listen. Raising KeyboardInterrupt from `step` stops the work cleanly."""

    def step(self, stage: str, done: float = 0, total: float | None = None, detail: str = "") -> None:
        """`done` of `total` units of a stage are finished."""

    def note(self, text: str) -> None:
        """Something the user should know, such as a rounded length."""


SILENT = Progress()
