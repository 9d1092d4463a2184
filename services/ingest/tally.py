"""What became of every line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# Why a line is dropped. These are also values of the `outcome` label in Prometheus.
BLANK = "blank"
LINE_TOO_LONG = "line_too_long"
UNPARSEABLE = "unparseable"
UNFINISHED = "unfinished"
BAD_REQUEST = "bad_request"
METHOD = "method"
URL_TOO_LONG = "url_too_long"
ASSET = "asset"
EXCLUDED = "excluded"
BOT = "bot"


@dataclass
class Tally:
    read: int = 0  # always `kept` plus the sum of `dropped`
    kept: int = 0
    dropped: dict[str, int] = field(default_factory=dict)  # by reason, without zeros
    files: int = 0
    bytes_skipped: int = 0  # uncompressed bytes that the checkpoints show were read before
    failures: list[str] = field(default_factory=list)

    def count(self, read: int, kept: int, dropped: Mapping[str, int]) -> None:
        self.read += read
        self.kept += kept
        for reason, lines in dropped.items():
            self.dropped[reason] = self.dropped.get(reason, 0) + lines
