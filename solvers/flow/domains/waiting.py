"""Work of the caller's that can be done while the mesher runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CHORE: ContextVar[Callable[[], None] | None] = ContextVar("chore", default=None)


@contextmanager
def while_meshing(chore: Callable[[], None]) -> Iterator[None]:
    """This thread does the `chore` once, during the first meshing in the block, if there is any."""
    token = _CHORE.set(chore)
    try:
        yield
    finally:
        _CHORE.reset(token)


def do_chore() -> None:
    if chore := _CHORE.get():
        _CHORE.set(None)
        chore()
