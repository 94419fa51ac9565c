"""What a reader tells its user. Every doubt about a table or a program passes through here."""

from dataclasses import dataclass

from exactstoch.errors import InputError
from exactstoch.formats.text import Notify


@dataclass(frozen=True)
class Notices:
    """`warn` hears of doubts and of what was skipped. `describe` hears how the source was read."""

    warn: Notify
    describe: Notify
    strict: bool = False

    def about(self, source: str) -> "Notices":
        return Notices(
            lambda message: self.warn(f"{source}: {message}"),
            lambda message: self.describe(f"{source}: {message}"),
            self.strict,
        )

    def doubt(self, seen: str, done: str, fix: str, *, refuse: bool = False) -> None:
        """Say what was seen, what was done, and what settles it. `refuse` if `done` is likelier wrong."""
        if refuse or self.strict:
            raise InputError(f"{seen}; {'' if refuse else '--strict allows no doubt; '}{fix}")
        self.warn(f"{seen}; {done}; {fix}")

    def worded_doubt(self, message: str) -> None:
        """A doubt that comes as one sentence."""
        if self.strict:
            raise InputError(f"--strict allows no doubt, and this is one: {message}")
        self.warn(message)

    def ignored(self, since: str, **given: bool) -> None:
        """One notice for the options that were given, though they can have no effect."""
        if flags := ["--" + name.replace("_", "-") for name in given if given[name]]:
            self.warn(f"ignored {', '.join(flags)}, since {since}")
