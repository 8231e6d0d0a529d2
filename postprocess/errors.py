"""How reading or using a result can fail."""


class ResultError(ValueError):
    """A result cannot be read or cannot give what you asked for. The command's exit code is 2.

    It is raised when a stored result is missing, is damaged, or has a newer format than this
    version reads. It is also raised when you ask a result for something that it lacks, such as the
    change in Cf of a rigid roof.
    """


def require_answer(name: str, status: str, reason: str) -> None:
    """Only a converged run's figures may be built on."""
    if status != "converged":
        raise ResultError(f"{name} has no answer: it is {status}. {reason}".strip())
