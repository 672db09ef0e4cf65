"""Numba's cache of compiled kernels, made to read a folder that it cannot write to, and to outlive damage."""

import logging
import os
import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, config, serialize


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """Numba uses the first of its folders that is writable. This also reads those that come before it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._caches: list[Any] = []
        named = [caching.UserProvidedCacheLocator] if config.CACHE_DIR else []
        for locator in (*named, caching.InTreeCacheLocator, caching.UserWideCacheLocator):
            self._caches.append(_cache_class(locator)(function))
            if locator.from_function(function, function.__code__.co_filename):
                break

    def load_overload(self, signature: Any, context: Any) -> Any:
        for cache in self._caches:
            try:
                if compiled := cache.load_overload(signature, context):
                    return compiled
            except OSError:
                continue
            except Exception:
                # Unpickling a damaged file may raise anything. Saving would read its index again.
                files = os.path.join(cache.cache_path, cache._impl.filename_base)
                logging.getLogger("waitorgo").warning("%s.* is damaged, so it is not loaded", files)
                with suppress(OSError):
                    cache.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # With no writable folder, or a full disk, the next start compiles it again.
        with suppress(Exception):
            self._caches[-1].save_overload(signature, compiled)


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Machine code that is damaged inside would be loaded without complaint, and crash."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, saved: Any) -> Any:
        if saved[0] != zlib.crc32(saved[1]):
            raise ValueError("the checksum differs")
        return super().rebuild(context, pickle.loads(saved[1]))


def _cache_class(locator: type) -> type:
    """A cache in the folder of `locator`, without the test of whether that is writable."""
    untested = type("Locator", (), {"from_function": staticmethod(locator)})
    implementation = type("Implementation", (_Checksummed,), {"_locator_classes": [untested]})
    return type("Cache", (caching.FunctionCache,), {"_impl_class": implementation})
