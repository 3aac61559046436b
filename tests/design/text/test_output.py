import csv
import errno
import io
import os

import pytest

from design.text.output import check_writable, to_csv, write_file
from search_spaces.errors import InputError, ZpdesignError


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize("has_links", [True, False])
def test_only_force_replaces(tmp_path, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", failing(errno.EPERM))
    path = tmp_path / "code"
    check_writable(path, force=False)
    write_file(path, b"first", force=False)
    with pytest.raises(InputError, match="--force"):
        check_writable(path, force=False)
    with pytest.raises(InputError, match="--force"):
        write_file(path, b"second", force=False)
    assert path.read_bytes() == b"first"
    write_file(path, b"third", force=True)
    assert path.read_bytes() == b"third"
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_appears_meanwhile_survives(tmp_path, monkeypatch):
    path = tmp_path / "code"
    monkeypatch.setattr(os, "fsync", lambda _: path.write_bytes(b"theirs"))
    with pytest.raises(InputError, match="exists"):
        write_file(path, b"ours", force=False)
    assert path.read_bytes() == b"theirs"


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "code"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(ZpdesignError, match="disk is full"):
        write_file(path, b"new", force=True)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_permissions_and_links(tmp_path):
    (tmp_path / "plain").touch()
    write_file(tmp_path / "code", b"", force=False)
    assert (tmp_path / "code").stat().st_mode == (tmp_path / "plain").stat().st_mode
    (tmp_path / "code").chmod(0o600)
    (tmp_path / "link").symlink_to("code")
    write_file(tmp_path / "link", b"new", force=True)
    assert (tmp_path / "code").read_bytes() == b"new"
    assert (tmp_path / "code").stat().st_mode & 0o777 == 0o600


def test_bad_places(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        write_file(tmp_path / "absent" / "code", b"", force=True)
    with pytest.raises(InputError, match="directory"):
        check_writable(tmp_path, force=True)


def test_devices_need_no_force(capfd):
    write_file(os.devnull, b"lost", force=False)
    write_file("/dev/stdout", b"shown", force=False)
    assert capfd.readouterr().out == "shown"


def test_csv_is_inert():
    row = ["=1+1", " @A1", "-2+3", "a;=1", "a\rb", -1.5, "-2e3", None, "3 1; 2 1"]
    expected = ["'=1+1", "' @A1", "'-2+3", "a;'=1", "a\rb", "-1.5", "-2e3", "", "3 1; 2 1"]
    assert list(csv.reader(io.StringIO(to_csv(["+x"], [row]), newline=""))) == [["'+x"], expected]
