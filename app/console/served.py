"""A page of the service, which loads its modules as they are."""

import hashlib
import secrets
from collections.abc import Mapping

from simulator.report.maps import Tiles
from simulator.report.modules import modules_of
from simulator.report.page import page


class ServedPage:
    def __init__(
        self, title: str, body: str, entry: str, tiles: Tiles | None, given: Mapping[str, object]
    ) -> None:
        self.modules = modules_of(entry)
        # Named by their digest, so that a browser can keep them, and never mixes those of two releases.
        self.folder = folder = f"scripts/{hashlib.sha256(repr(self.modules).encode()).hexdigest()[:16]}"
        self._blank = blank = secrets.token_hex()
        tags = [f'<link rel="modulepreload" nonce="{blank}" href="{folder}/{name}">' for name in self.modules]
        tags.append(f'<script type="module" nonce="{blank}" src="{folder}/{entry}"></script>')
        self._html = page(title, body, "".join(tags), f"'nonce-{blank}'", tiles, given)

    def html(self) -> str:
        """With a new nonce, which allows the entry and what it imports, and no other script of this host."""
        return self._html.replace(self._blank, secrets.token_urlsafe(16))
