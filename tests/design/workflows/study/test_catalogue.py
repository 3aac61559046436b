import gzip
import itertools
import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import design
from design.channels.registry import as_channel
from design.workflows.designs import database
from design.workflows.designs.evaluate import design_id
from design.workflows.study import catalogue
from results_db.store import memory_store, open_store
from results_db.transfer import loading


def test_it_has_certified_designs_for_every_prime_and_rate():
    shipped = {each.name: each for each in design.list_designs(catalogue=True)}
    for p, rate in itertools.product((2, 3, 5, 7, 11, 13, 17), ("12", "23", "45")):
        best, safe = (shipped[f"{kind}-p{p}-r{rate}"] for kind in ("best-threshold", "low-floor"))
        assert (best.p, best.method, safe.method, str(safe.rate)) == (p, "de", "de", "/".join(rate))
        assert 0 < best.gap_bits <= safe.gap_bits < 0.06
    assert shipped["paper-ira-p7-r12"].gap_db == pytest.approx(0.70, abs=0.02)
    assert all(each.id == design_id(each.protograph, each.p, as_channel(each.channel)) for each in shipped.values())


def test_it_has_measured_matrices_for_the_default_channel():
    for (length, p, _), rate in itertools.product(catalogue.LENGTHS, ("12", "23", "45")):
        shown = design.show(f"length-{length}-p{p}-r{rate}")
        (matrix,) = shown.matrices
        assert (shown.channel["kind"], shown.p, matrix.length) == ("qcof", p, pytest.approx(length, rel=0.01))
        assert min(point.fer for curve in matrix.curves for point in curve.points) < 1e-4


def test_it_has_certified_designs_for_the_papers_largest_field():
    for rate in ("13", "12"):
        shown = design.show(f"large-field-p251-r{rate}")
        assert (shown.p, shown.method, len(shown.matrices)) == (251, "de", 1)
        assert 0 < shown.gap_db < 0.6


def test_its_binary_designs_beat_the_best_published_thresholds():
    assert design.threshold("best-erasure-threshold").threshold > 0.4952
    assert design.show("best-awgn-threshold").interval[1] < 0.285
    assert design.add("3 3", name="binary-576").name == "binary-576"  # a study's name is not shipped


@pytest.mark.parametrize(("length", "blocks", "at", "five_g"), [(1024, 59, 2.0, 5.0e-3), (768, 40, 3.0, 1.4e-3)])
def test_its_codes_for_min_sum_beat_5g_with_no_more_edges(length, blocks, at, five_g):
    """The figures are those of 5G's code of that length with its rows reversed, by an independent decoder."""
    matrix = design.parity_check_matrix(f"best-min-sum-{length}")
    assert (matrix.sent_length, matrix.information.size, matrix.circulant) == (length, 512, 64)
    assert matrix.edges <= 64 * blocks
    rule = {"message_bits": 6, "iterations": 10, "judge": "message", "max_errors": 200, "max_frames": 10**6}
    assert design.simulate(matrix, at, channel="awgn", ebn0=True, **rule).points[0].fer_high < five_g


def test_its_designs_are_read_without_a_database_and_copied_on_a_change():
    shown = design.show("low-floor-p7-r12")
    assert design.export(shown.id[:8]).matrix == shown.matrices[0].id
    assert not list(Path().iterdir())
    (stored,) = shown.matrices[0].curves[0].points[-1:]
    assert design.simulate(shown.id, stored.at, max_frames=16).points[0].frames == stored.frames + 16
    assert ([each.id for each in design.list_designs()], design.list_studies()) == ([shown.id], [])


def test_a_users_copy_does_not_hide_it():
    name = "low-floor-p7-r12"
    shipped = design.show(name)
    files = [design.export(name, length=length, db="clean.db").data for length in (None, 160)]
    design.add(np.array(shipped.base)[::-1, ::-1], channel="gaussian", name="mine")
    design.simulate("mine", 7, length=96, max_frames=16)
    shown = design.show(name)
    assert (shown.name, shown.base, shown.threshold) == (name, shipped.base, shipped.threshold)
    assert [design.export(name, length=length).data for length in (None, 160)] == files
    assert design.export(name).data == files[0]
    assert design.show("mine").name == "mine"


def test_its_names_mean_its_designs_unless_the_database_had_them_before():
    name, own = "low-floor-p7-r12", design.add("3 3", db="old.db").id
    with open_store("old.db") as store:
        store.designs.annotate(own, name=name)
    design.dump_database("old.json", db="old.db")
    design.load_dump("old.json", db="restored.db")
    design.add("4 2", db="mine.db")
    design.merge_databases("old.db", db="mine.db")
    assert [design.show(name, db=db).id == own for db in ("old.db", "restored.db", "mine.db")] == [True, True, False]
    assert design.show(f"{name}~2", db="mine.db").id == own
    assert design.add("3 3", name=name, db="old.db").name == name


def test_regenerating_keeps_what_was_released(monkeypatch):
    name, small = "low-floor-p2-r45", memory_store()
    loading.load(small, loading.dump(database.catalogue_store(), designs=[name]))
    monkeypatch.setattr(database, "catalogue_store", lambda: small)
    monkeypatch.setattr(catalogue, "PRIMES", ())
    monkeypatch.setattr(catalogue, "LENGTHS", ())
    monkeypatch.setattr(catalogue, "LARGE_FIELDS", ())
    catalogue.build_catalogue("kept.json.gz")
    monkeypatch.setattr(catalogue, "SUM_PRODUCT", "another")
    monkeypatch.setattr(
        "design.workflows.matrices.ledger.__version__", json.loads(loading.dump(small))["counts"][0]["version"]
    )
    catalogue.build_catalogue("measured.json.gz")
    for file in ("kept.json.gz", "measured.json.gz"):
        assert json.loads(gzip.decompress(Path(file).read_bytes())) == json.loads(loading.dump(small))


@pytest.mark.slow
def test_missing_designs_come_from_its_studies(monkeypatch):
    shipped = {each.name: each.gap_db for each in design.list_designs(catalogue=True)}
    monkeypatch.setattr(database, "catalogue_store", memory_store)
    monkeypatch.setattr(database, "catalogue_names", dict)
    monkeypatch.setattr(catalogue, "PRIMES", (7,))
    monkeypatch.setattr(catalogue, "LENGTHS", ())
    monkeypatch.setattr(catalogue, "LARGE_FIELDS", ())
    monkeypatch.setattr(catalogue, "PAPER_RATES", catalogue.PAPER_RATES[:1])
    monkeypatch.setattr(catalogue, "_study", partial(catalogue._study, validate=False))
    catalogue.build_catalogue("designs.json.gz")
    design.load_dump("designs.json.gz", db="loaded.db")
    made = {each.name: each.gap_db for each in design.list_designs(db="loaded.db")}
    assert made == pytest.approx({name: shipped[name] for name in made}, abs=0.06)
    assert len(made) == 4
