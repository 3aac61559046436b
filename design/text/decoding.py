"""Files to bytes and bytes to plain text, whatever program saved them."""

import codecs
import re
from pathlib import Path

from search_spaces.errors import InputError

MAX_TEXT_BYTES = 16 << 20

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LEGACY = "cp1252"
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\ufe63\uff0d\u2010\u2011", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | dict(zip(map(chr, range(0xFF10, 0xFF1A)), "0123456789", strict=True))
    | {"\uff0c": ",", "\uff1b": ";", "\uff0e": "."}
)
_DASH_AS_MINUS = re.compile(r"(?<!\w)[\u2012-\u2014](?=[\d.(\\\u221a]|sqrt)|(?<=\d[eE])\u2013")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_bytes(path: str | Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file or pipe of at most `limit` bytes."""
    data = bytearray()
    try:
        with Path(path).expanduser().open("rb") as file:
            while len(data) <= limit and (chunk := file.read(1 << 20)):
                data += chunk
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except IsADirectoryError:
        raise InputError(f"{path}: must be a file, not a directory") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, RuntimeError):
        raise InputError(f"{quoted(str(path))} is not a valid file name") from None
    if len(data) > limit:
        raise InputError(f"{path}: the file must be at most {limit:,} bytes long")
    return bytes(data)


def read_text(path: str | Path) -> str:
    data = read_bytes(path)
    try:
        return decode_text(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def decode_text(data: bytes) -> str:
    r"""Decode, and bring line ends, minus signs and spaces to ASCII.

    Bytes that are not Unicode are read as Windows-1252, which leaves every number intact.

    >>> decode_text("1\u00a0\u22122\r\n".encode("utf-16"))
    '1 -2\n'
    """
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("the file must be text, not a workbook or an archive; save it as CSV")
    if data.startswith((b"\x1f\x8b", b"\xfd7zXZ", b"BZh9")):
        raise InputError("the file is compressed; unpack it first")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "replace" if encoding == _LEGACY else "strict")
    except UnicodeDecodeError as error:
        raise InputError(f"the file is not valid {error.encoding.upper()} at byte {error.start}") from None
    text = normalise(text.rstrip("\x1a"))
    if _CONTROL.search(text):
        raise InputError("the layout is unknown: the file must be text, but holds binary data")
    return text


def is_legacy(data: bytes) -> bool:
    """Whether `decode_text` has to guess a code page, so that letters beyond ASCII may be wrong."""
    return _encoding(data) == _LEGACY


def normalise(text: str) -> str:
    """Replace the typographic forms that arrive with pasted text."""
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    return text if text.isascii() else _DASH_AS_MINUS.sub("-", text.translate(_LOOKALIKES))


def quoted(value: object) -> str:
    """A value for a one-line message, shortened if it is long."""
    shown = repr(value)
    return shown if len(shown) <= 60 else f"{shown[:50]}...{shown[-7:]}"


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2], data[1:4096:2]
    if 2 * odd.count(0) > len(odd) > 4 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 4 * odd.count(0):
        return "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return _LEGACY
    return "utf-8"
