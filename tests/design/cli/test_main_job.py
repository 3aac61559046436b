import re
import shlex
from pathlib import Path

import numpy as np

from tests import plain

DESIGN_KEYS = {"id", "p", "rate", "base", "punctured", "family", "threshold", "limit", "gap_db", "gap_bits", "method"}


def test_optimize_query_export_and_decode_independently(zpdesign):
    text = zpdesign(
        *shlex.split(
            "optimize --p 7 --rate 1/2 --checks 4 --trials 4 --effort 0.1 --finalists 1 --precision 0.01 --length 800"
            " --target-fer 1e-2"
        )
    )
    assert re.search(r"paper's RA .* 28\.\d\d dB.*\n.*paper's IRA .* 25\.\d\d dB.*\ncapacity limit .* 23\.34 dB", text)
    zpdesign(*shlex.split(text.split("Export it with: zpdesign")[1]))
    (study,) = zpdesign.json("studies")
    best = zpdesign.json("show", study["best"]["id"][:6])
    assert best.keys() >= DESIGN_KEYS
    assert (best["method"], best["threshold"] < 25, study["trials"]) == ("de", True, 4)
    assert best["id"] in [design["id"] for design in zpdesign.json("list", "--p", 7, "--rate", "0.5", "--max-gap", 1.4)]

    dense, p = plain.read_alist(Path(f"{best['id']}.alist").read_text())
    for axis in (0, 1):
        assert np.count_nonzero(dense, axis).tolist() == np.repeat(np.sum(best["base"], axis), 100).tolist()
    pmf = zpdesign.json("capacity", "--at", 30)["points"][0]["pmf"]
    noise = np.random.default_rng(0).choice(p, 800, p=pmf)
    word, passed, _ = plain.decode(dense, plain.likelihoods(noise, pmf), 100)
    assert (np.count_nonzero(noise) > 150, passed, word.any()) == (True, True, False)

    for figure in (("study", study["name"]), ("waterfall", best["id"]), ("exit", best["id"])):
        assert zpdesign.json("plot", *figure, "--csv", f"{figure[0]}.csv")["rows"]
        assert Path(f"{figure[0]}.png").stat().st_size > 10_000


def test_columns_count_from_1(zpdesign):
    found = zpdesign.json("threshold", "00102/11013/12021", "--puncture", 5, "--channel", "gaussian")
    assert (found["punctured"], found["rate"]) == ([5], "1/2")
    assert not Path("zpdesign.db").exists()


def test_an_ensemble_that_never_decodes_is_an_answer(zpdesign):
    assert "never decodes: column" in zpdesign("add", "3 1 1")
    assert zpdesign.json("list")[0]["threshold"] is None


def test_users_text_stays_text(zpdesign):
    identity = zpdesign.json("add", "4 2", "--channel", "gaussian", "--name", "=SUM(1)", "--tag", "100%")["id"]
    zpdesign("annotate", identity, "--notes", "[red]\x1b[2J")
    assert "[red]\\x1b[2J" in zpdesign("compare", identity, "=SUM(1)")
    assert ",=SUM" not in zpdesign("list", "--csv", "--tag", "100%")
    assert zpdesign.json("list", "--tag", "1%") == []


def test_a_dump_loads_once(zpdesign):
    zpdesign("add", "4 2", "--channel", "gaussian")
    zpdesign("db", "dump", "-o", "all.json.gz")
    assert [zpdesign.json("db", "load", "all.json.gz", "--db", "new.db")["designs"] for _ in range(2)] == [1, 0]
    assert zpdesign.json("list", "--db", "new.db") == zpdesign.json("list")


def test_a_length_is_rounded_with_a_note(zpdesign):
    zpdesign("add", "4 4 2", "--channel", "gaussian", "--name", "ra")
    done = zpdesign.run("export", "ra", "--length", 100)
    assert done.stdout.startswith("99 33 7\n")
    assert "rounded to 99" in done.stderr
