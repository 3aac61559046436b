import itertools
from pathlib import Path

import pytest

import design
from design.workflows import catalogue
from design.workflows.channels import as_channel
from design.workflows.evaluate import design_id


def test_it_has_certified_designs_for_every_prime_and_rate():
    shipped = {each.name: each for each in design.list_designs(catalogue=True)}
    for p, rate in itertools.product((2, 3, 5, 7, 11, 13, 17), ("12", "23", "45")):
        best, safe = (shipped[f"{kind}-p{p}-r{rate}"] for kind in ("best-threshold", "low-floor"))
        assert (best.p, best.method, safe.method, str(safe.rate)) == (p, "de", "de", "/".join(rate))
        assert 0 < best.gap_bits <= safe.gap_bits < 0.06
    assert shipped["paper-ira-p7-r12"].gap_db == pytest.approx(0.70, abs=0.02)
    assert all(each.id == design_id(each.protograph, each.p, as_channel(each.channel)) for each in shipped.values())


def test_its_designs_are_read_without_a_database_and_copied_on_a_change():
    shown = design.show("low-floor-p7-r12")
    assert design.export(shown.id[:8]).matrix == shown.matrices[0].id
    assert not list(Path().iterdir())
    (stored,) = shown.matrices[0].curves[0].points[-1:]
    assert design.simulate(shown.id, stored.at, max_frames=16).points[0].frames == stored.frames + 16
    assert ([each.id for each in design.list_designs()], design.list_studies()) == ([shown.id], [])


@pytest.mark.slow
def test_it_can_be_regenerated(monkeypatch):
    monkeypatch.setattr(catalogue, "PRIMES", (7,))
    monkeypatch.setattr(catalogue, "PAPER_RATES", catalogue.PAPER_RATES[:1])
    catalogue.build_catalogue("designs.json.gz")
    design.load_dump("designs.json.gz", db="loaded.db")
    made = {each.name: each.gap_db for each in design.list_designs(db="loaded.db")}
    assert made == pytest.approx({name: design.show(name, db="none.db").gap_db for name in made}, abs=0.06)
    assert len(made) == 4
