"""Log formats: from a block of lines to the fields of their requests."""

from ..combined import unescape

__all__ = ["unescape"]
