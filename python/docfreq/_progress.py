"""A line that shows how far long work has come."""

import sys


class Progress:
    """Draws on a terminal and in a notebook, both of which take a carriage return."""

    def __init__(self, wanted: bool | None) -> None:
        self.wanted = wanted
        self.drawn = False

    def show(self, fraction: float, label: str) -> None:
        if self.wanted is None:
            self.wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        if self.wanted:
            bar = "#" * int(30 * fraction)
            print(f"\rdocfreq: {label:<20} {fraction:4.0%} [{bar:<30}]", end="", file=sys.stderr, flush=True)
            self.drawn = True

    def clear(self) -> None:
        if self.drawn:
            print("\r" + " " * 70 + "\r", end="", file=sys.stderr, flush=True)
            self.drawn = False
