"""The errors that the package raises on purpose."""


class RevoptError(Exception):
    """Base of every error that qiskit-revopt raises."""


class InputError(RevoptError, ValueError):
    """An argument, circuit or file cannot be used; the message names the cause."""


class LimitError(InputError):
    """The input is past one of the stated size limits."""


class ProofError(RevoptError):
    """Under ``verify=True``, a step was wrong or could not be proved; the message names it."""

    def __init__(self, message: str, is_refuted: bool = False) -> None:
        super().__init__(message)
        self.is_refuted = is_refuted
