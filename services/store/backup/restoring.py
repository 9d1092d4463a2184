"""Putting a backup into a store, one part in each transaction.

Each transaction also records in the site how far the restore has come. So no part goes in twice,
an interrupted restore carries on, and nothing else takes the site for whole until it is.
"""

import secrets
from collections.abc import Callable

from ...model.errors import FootfallError
from ...model.site import Restoring, Site
from ..port import Store, Writer
from .archive import Backup
from .copying import Progress
from .parts import KINDS


def verify(backup: Backup, progress: Progress = lambda done, total: None) -> None:
    """Raises `FootfallError` unless every part can be read."""
    parts = backup.manifest.parts
    for done, part in enumerate(parts):
        progress(done, len(parts))
        backup.read(part)


class Restore:
    """Of a verified backup."""

    def __init__(self, store: Store, backup: Backup) -> None:
        self._store, self._backup, self._manifest = store, backup, backup.manifest
        # With a new uid, no checkpoint holds: the logs may have been read past the backup's moment.
        new = {"uid": secrets.token_hex(8), "restoring": Restoring(backup=backup.manifest.id)}
        self._site = backup.manifest.site.model_copy(update=new)

    def run(
        self,
        progress: Progress = lambda done, total: None,
        before_end: Callable[[Site], None] = lambda site: None,
    ) -> None:
        """May be called again after any failure. `before_end` sees the site still closed."""
        self._store.add_site(self._site)
        with self._store.writing(self._site.name) as writer:
            done = self._begin(writer)
        total = len(self._manifest.parts)
        while done < total:
            progress(done, total)
            content = self._backup.read(part := self._manifest.parts[done])
            with self._store.writing(self._site.name) as writer:
                # Another restore of the same file may be ahead.
                if writer.site(unfinished=True).restoring == self._at(done).restoring:
                    KINDS[part.kind].save(writer, content)
                    writer.save_site(self._at(done + 1))
            done += 1
        before_end(self._site)
        with self._store.writing(self._site.name) as writer:
            if writer.site(unfinished=True).restoring:
                writer.save_site(self._site.model_copy(update={"restoring": None}))

    def _begin(self, writer: Writer) -> int:
        """Returns how many parts are in the store."""
        found = writer.site(unfinished=True)
        if found.restoring is None and found.uid == self._site.uid:
            return len(self._manifest.parts)  # the last commit's answer was lost
        if found.restoring is None:
            self._refuse_data(writer, found)
            writer.save_site(found := self._site)
        assert found.restoring is not None
        if found.restoring.backup != self._manifest.id:
            raise FootfallError(
                f"the store holds part of another backup of {found.name}. Finish that restore "
                f"with its own file, or restore {self._backup.path} into an empty store."
            )
        self._site = found
        writer.save_concepts(found.indexed.concepts)
        return found.restoring.parts

    def _at(self, parts: int) -> Site:
        restoring = Restoring(backup=self._manifest.id, parts=parts)
        return self._site.model_copy(update={"restoring": restoring})

    def _refuse_data(self, writer: Writer, found: Site) -> None:
        held = {
            "days": writer.days(),
            "pages": len(writer.titles()),
            "concepts": found.vocabulary.concepts,
            "saved views": writer.saved_views(),
        }
        if kinds := ", ".join(kind for kind, some in held.items() if some):
            raise FootfallError(
                f"the store already has {found.name}, with {kinds}, and is left as it is. "
                "Restore into another data folder (--data) or Neo4j database."
            )
