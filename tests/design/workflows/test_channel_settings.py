from pathlib import Path

import pytest

import design
from design.workflows.channel_settings import ChannelSettings, with_options

TABLE = "input,y0,y1\n1,20,80\n0,90,10\n"


def test_keywords_may_name_files():
    Path("table.csv").write_text(TABLE)
    Path("noise").write_text("noise,count\n1,1\n0,8\n2,1\n")
    for path in (str, Path):
        assert design.capacity(1, table=path("table.csv")) == design.capacity(1, table=[[0.9, 0.1], [0.2, 0.8]])
        assert design.capacity(1, pmf=path("noise")) == design.capacity(1, pmf=[8, 1, 1])
    with pytest.raises(design.InputError, match="no such file"):
        design.capacity(25, h=Path("absent"))


def test_the_reading_is_told(zpdesign):
    Path("table.csv").write_text(TABLE)
    notes = []
    with_options(None, {"table": "table.csv"}, notes.append)
    assert notes[0].startswith("the table in table.csv is read as 2 inputs by 2 outputs; the column 'input' labels")
    assert zpdesign.run("capacity", "--table", "table.csv").stderr == f"note: {notes[0]}\n"


@pytest.mark.parametrize("name", ["table", "pmf", "h"])
def test_the_settings_of_a_request_open_no_file(name):
    Path("numbers.csv").write_text("9 1; 1 9" if name == "table" else "9 1")
    assert with_options(None, {name: "numbers.csv"})
    with pytest.raises(design.InputError, match=r"numbers\.csv"):
        ChannelSettings.parse({name: "numbers.csv"})
