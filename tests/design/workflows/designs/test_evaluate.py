import numpy as np
import pytest

import design
from design.channels.kinds.qcof import Qcof
from design.workflows.designs.evaluate import design_id
from search_spaces.paper import PAPER_IRA


def test_ids_never_change():
    assert design_id(PAPER_IRA, 7, Qcof()) == "b1d4ebb31863"


def test_a_reordered_matrix_is_the_same_design_and_density_evolution_heads_it():
    first = design.add(PAPER_IRA, channel="gaussian", method="de", precision=0.02, name="paper")
    second = design.add(np.array(PAPER_IRA.base)[::-1, ::-1], channel="gaussian")
    shown = design.show("paper")
    assert (second.id, second.method, shown.method, shown.base) == (first.id, "exit", "de", PAPER_IRA.base)
    assert [evaluation["method"] for evaluation in shown.evaluations] == ["de", "exit"]


def test_a_stored_design_brings_its_field_and_channel():
    stored = design.add("3 2", p=2, channel="qsc")
    assert design.threshold(stored.id[:8]).threshold == stored.threshold


def test_a_taken_name_stores_nothing():
    design.add("3 2", channel="gaussian", name="mine")
    with pytest.raises(design.InputError, match="name must be free"):
        design.add("4 2", channel="gaussian", name="mine")
    assert len(design.list_designs()) == 1


@pytest.mark.parametrize("format", ["alist", "mtx", "mat", "npz", "json", "zqc", "protograph", "latex"])
def test_every_export_gives_its_threshold_back(format):
    stored = design.add(PAPER_IRA, channel="gaussian")
    design.export(stored.id, "file", format=format, length=160)
    assert design.threshold("file", channel="gaussian").id == stored.id


def test_storing_again_keeps_every_name_and_note():
    first = design.add("4 2", name="alice", notes="thesis", tags=["a"])
    design.add("2 4", name="bob", notes="test", tags=["b"])
    design.add("4 2")
    for name in ("alice", "bob"):
        shown = design.show(name)
        assert (shown.id, shown.name, shown.other_names) == (first.id, "alice", ("bob",))
        assert (shown.notes, shown.tags) == ("thesis\n\ntest", ("a", "b"))
    with pytest.raises(design.InputError, match="name must be free"):
        design.add("3 2", name="bob")
    assert design.annotate("alice", name="bob").other_names == ("alice",)
    assert design.annotate("alice", name="carol").other_names == ("alice",)
    assert design.annotate("carol", name="").other_names == ()


@pytest.mark.parametrize("precisions", [(0.05, 0.01), (0.01, 0.05)])
def test_the_finest_precision_heads_a_design(precisions):
    for precision in precisions:
        design.add(PAPER_IRA, channel="gaussian", method="de", precision=precision)
    assert [each.settings["precision"] for each in design.list_designs()] == [0.01]
