"""How reading or using a result can fail."""


class ResultError(ValueError):
    """A stored result is missing or cannot be read."""


def require_answer(name: str, status: str, reason: str) -> None:
    """Only a converged run's figures may be built on."""
    if status != "converged":
        raise ResultError(f"{name} has no answer: it is {status}. {reason}".strip())
