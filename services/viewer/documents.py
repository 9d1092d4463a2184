"""JSON that is encoded, tagged and compressed once, and then sent many times."""

import gzip
import hashlib
import re
from functools import cached_property
from typing import Generic, TypeVar

from fastapi import Request, Response
from pydantic import BaseModel

M = TypeVar("M", bound=BaseModel)

_WORTH_COMPRESSING = 500  # bytes
_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)


class Document(Generic[M]):
    def __init__(self, content: M) -> None:
        self.content = content
        self._plain = content.model_dump_json().encode()
        # Of the content: a version number would repeat in a store that was made anew.
        self._tag = f'"{hashlib.blake2b(self._plain, digest_size=12).hexdigest()}"'

    @cached_property
    def _compressed(self) -> bytes:
        return gzip.compress(self._plain, compresslevel=4, mtime=0)

    def response(self, request: Request) -> Response:
        # A weak tag, since it stands for both encodings.
        headers = {"ETag": f"W/{self._tag}", "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        known = request.headers.get("if-none-match", "")
        if self._tag in known or known == "*":
            return Response(status_code=304, headers=headers)
        body = self._plain
        accepted = request.headers.get("accept-encoding", "")
        if len(body) >= _WORTH_COMPRESSING and _GZIP.search(accepted):
            body, headers["Content-Encoding"] = self._compressed, "gzip"
        return Response(body, headers=headers, media_type="application/json")
