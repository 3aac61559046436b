import subprocess
import sys

import pytest

from design.text.decoding import decode_text, read_bytes, read_text
from search_spaces.errors import InputError

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, ending):
    assert decode_text(f"Gr\u00f6\u00dfe{ending}1\u00a0\u20132".encode(encoding)) == "Gr\u00f6\u00dfe\n1 -2"


def test_a_dash_between_words_is_kept():
    assert decode_text("a \u2013 b, \u22121".encode()) == "a \u2013 b, -1"


@pytest.mark.parametrize(
    ("data", "cause"), [(b"\xff\xfe1\x002", "UTF-16"), (b"\x89PNG\r\n\x1a\n\0\0", "binary"), (b"PK\x03\x04", "CSV")]
)
def test_what_is_not_text(data, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data)


def test_file_faults(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="directory"):
        read_text(tmp_path)
    (tmp_path / "long").write_bytes(b"12345")
    with pytest.raises(InputError, match="at most 4 bytes"):
        read_bytes(tmp_path / "long", 4)


def test_text_modules_do_not_load_numpy():
    modules = ", ".join(f"design.text.{name}" for name in ("vectors", "settings_file", "output"))
    script = f"import sys, {modules}; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
