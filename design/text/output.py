"""Writing results: whole files or none, and CSV that a spreadsheet will not run."""

import csv
import errno
import io
import os
import re
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from design.text.expressions import UNSIGNED
from search_spaces.errors import InputError, ZpdesignError

_DESCRIPTOR = re.compile(r"/dev/(?:stdout|stderr|fd/[0-9]+)|/proc/self/fd/[0-9]+")


def check_writable(path: str | Path, *, force: bool) -> None:
    """Raise now what `write_file` would raise later, as far as that can be known."""
    with _explained(path):
        target = _checked_target(path, force)
        if target is not None:
            with _scratch_beside(target) as scratch:
                scratch.touch(exist_ok=False)


def write_file(path: str | Path, data: bytes, *, force: bool) -> None:
    """Write all of `data` or nothing. Only `force` replaces a file; devices and pipes need none."""
    with _explained(path):
        target = _checked_target(path, force)
        if target is None:
            with Path(path).expanduser().open("ab") as stream:
                stream.write(data)
            return
        with _scratch_beside(target) as scratch:
            with scratch.open("xb") as file:
                if force:
                    with suppress(OSError):
                        scratch.chmod(stat.S_IMODE(target.stat().st_mode))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if force:
                scratch.replace(target)
            else:
                _move_unless_taken(scratch, target)


def check_folder(path: str | Path, *, force: bool) -> None:
    """It must be empty or new, unless `force` lets its files be replaced."""
    with _explained(path):
        folder = Path(os.path.expanduser(path))  # noqa: PTH111 (leaves an unknown ~name)
        if not folder.is_dir():
            check_writable(str(path).rstrip("/"), force=force)
            if folder.exists():
                raise InputError(f"cannot write {path}: the output must be a folder or a .zip file")
        elif not force and any(folder.iterdir()):
            raise InputError(f"{path} has files in it; give --force to replace them")


def write_folder(path: str | Path, files: dict[str, str], *, force: bool) -> None:
    with _explained(path):
        (folder := Path(os.path.expanduser(path))).mkdir(exist_ok=True)  # noqa: PTH111
    for name, text in files.items():
        write_file(folder / name, text.encode(), force=force)


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    r"""CSV in which text that a spreadsheet would take for a formula begins with an apostrophe.

    >>> to_csv(["name", "gap"], [["=1+1", -0.5]])
    "name,gap\n'=1+1,-0.5\n"
    """
    lines = []
    for row in (header, *rows):
        line = io.StringIO()
        csv.writer(line).writerow(map(_inert, row))  # its CRLF ending makes it quote both CR and LF
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _inert(value: object) -> str:
    text = "" if value is None else str(value)
    if isinstance(value, int | float) or re.fullmatch(f"-?{UNSIGNED}", text):
        return text
    # Spreadsheets of some locales split this file at semicolons or tabs, which starts new cells.
    text = re.sub(r"(?<=[;\t])(?=[ \"]*[=+@]|[ \"]*-(?![0-9.]+(?:[; ]|$)))", "'", text)
    return f"'{text}" if re.match(r"[\t\r]|\s*[-=+@]", text) else text


def _checked_target(path: str | Path, force: bool) -> Path | None:
    """The file to create or replace, past any links; None for a device or a pipe."""
    if not str(path) or "\0" in str(path):
        raise InputError(f"the output must be a file name, not {str(path)!r}")
    if _DESCRIPTOR.fullmatch(str(path)):
        return None
    target = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (leaves an unknown ~name)
    if target.is_dir() or str(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {path}: the output must be a file, not a directory")
    if target.exists():
        if not target.is_file():
            return None
        if not force:
            raise FileExistsError
        if not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: the file is read-only")
    elif not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {Path(path).parent} does not exist")
    return target


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".zpdesign-{os.urandom(8).hex()}.part")
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


def _move_unless_taken(scratch: Path, target: Path) -> None:
    try:
        os.link(scratch, target)
    except FileExistsError:
        raise
    except OSError:
        # Where there are no hard links (FAT, some network drives), claim the name first.
        target.touch(exist_ok=False)
        scratch.replace(target)


@contextmanager
def _explained(path: str | Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(f"{path} exists; give --force to replace it") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise ZpdesignError(f"cannot write {path}: the disk is full") from None
        kind = ZpdesignError if error.errno in (errno.EIO, errno.EFBIG) else InputError
        raise kind(f"cannot write {path}: {error.strerror}") from None
