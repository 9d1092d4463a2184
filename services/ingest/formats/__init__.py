"""Log formats: from a block of lines to the fields of their requests."""

from .escapes import unescape

__all__ = ["unescape"]
