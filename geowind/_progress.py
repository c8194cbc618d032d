"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, float], None]


def ignore_progress(step: str, share: float) -> None:
    pass


def ignore_share(share: float) -> None:
    pass
