import pytest

from design.text.settings_file import nearest, read_settings
from search_spaces.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return read_settings(tmp_path / "study.toml")

    return read


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("1/2  # rate", "1/2"),
        ("0,5", "0,5"),
        ("[1, 0.75, -sqrt(2)]", "[1, 0.75, -sqrt(2)]"),
        ("[1, \u22122]", [1, -2]),
        ("\u201cira\u201d", "ira"),
        ('"the \u201cbest\u201d one"', "the \u201cbest\u201d one"),
        ("[ira, ra]", ["ira", "ra"]),
        ("False", False),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_values_as_typed(read, line, value, encoding):
    assert read(f"p = 7\r\nkey = {line}\r\n", encoding) == {"p": 7, "key": value}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p = 5\np = 7", "line 2.*twice"),
        ("p: 7", "line 1.*key = value"),
        ('pmf = "C:\\data\\pmf.csv"', "single quotes"),
        ("h = [\n1,\n-sqrt(2),\n]", "line 3.*quotes"),
        ("h = [1,", "still open"),
    ],
)
def test_faults_have_a_line_and_a_fix(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_code_page_is_accepted_only_in_comments(read):
    assert read("# f\u00fcr\np = 7", "cp1252") == {"p": 7}
    with pytest.raises(InputError, match="save it as UTF-8"):
        read('name = "f\u00fcr"', "cp1252")


def test_nearest():
    assert nearest("max-Frame", ["max_errors", "max_frames"]) == "max_frames"
    assert nearest("zebra", ["rate", "p"]) is None
