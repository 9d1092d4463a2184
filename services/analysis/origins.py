"""The earlier home of `model.origins`, for programs that import it from here."""

from ..model.origins import ORIGINS, Origin, origin_of

__all__ = ["ORIGINS", "Origin", "origin_of"]
