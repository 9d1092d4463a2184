"""Writing a small file so that it survives a crash."""

from pathlib import Path

from ..runtime.durable import replacing


def write_durably(path: Path, text: str) -> None:
    """Replace a file, with mode 0600. After a crash it holds the old text or the new."""
    with replacing(path) as file:
        file.write(text.encode())


def remove_drafts(path: Path) -> None:
    """Those that killed processes have left. Only for a caller that keeps other writers out."""
    for draft in path.parent.glob(f".{path.name}.*"):
        draft.unlink(missing_ok=True)
