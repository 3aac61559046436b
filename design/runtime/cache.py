"""A disk cache that may be missing, read-only or damaged without harm: entries are only ever rebuilt."""

import contextlib
import hashlib
import os
import uuid
from pathlib import Path

_CHECKSUM_BYTES = 32


def cache_folder() -> Path:
    """`$ZPDESIGN_CACHE`, else `zpdesign` in the user's cache folder."""
    if chosen := os.environ.get("ZPDESIGN_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "zpdesign"


def _path(kind: str, key: bytes) -> Path:
    return cache_folder() / kind / hashlib.sha256(key).hexdigest()[:32]


def load(kind: str, key: bytes) -> bytes | None:
    """The entry, or None if it is absent or fails its checksum."""
    try:
        stored = _path(kind, key).read_bytes()
    except (OSError, RuntimeError):
        return None
    checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return data if checksum == hashlib.sha256(key + data).digest() else None


def save(kind: str, key: bytes, data: bytes) -> None:
    """Store an entry atomically, if the disk allows."""
    with contextlib.suppress(OSError, RuntimeError):
        path = _path(kind, key)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        partial = path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            partial.write_bytes(hashlib.sha256(key + data).digest() + data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
