"""Failures that are shown to the user as a message, never as a traceback."""


class FootfallError(Exception):
    """Something that the user can mend. The message names the cause and the place."""


class UnavailableError(FootfallError):
    """A server or a disk failed for now. The same call may succeed later, and is safe to repeat."""


class TooLargeError(UnavailableError):
    """A server had no memory for a write. A smaller one may succeed at once."""


class QuestionError(FootfallError):
    """A question of the stored days that cannot be answered as it is put."""
