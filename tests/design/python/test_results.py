"""The library's own results as arguments, as text and in a notebook."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import zpdesign

pytestmark = pytest.mark.slow

QUICK = {"channel": "gaussian", "trials": 2, "effort": 0.02, "checks": 2, "precision": 0.05, "target_fer": 0.1}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return tmp_path_factory.mktemp("study") / "own.db"


@pytest.fixture(scope="module")
def result(db):
    return zpdesign.optimize(**QUICK, length=96, name="<b>s", db=db)


def test_a_winner_means_its_validated_matrix_in_its_own_database(result, db):
    matrix, other = result.validation.matrix, zpdesign.parity_check_matrix(result.best, seed=12345).digest
    assert other != matrix
    simulation = zpdesign.simulate(result.best, 9, max_frames=4)
    for source in (result, result.best, result.validation, simulation, zpdesign.list_studies(db=db)[0]):
        assert zpdesign.export(source).matrix == zpdesign.parity_check_matrix(source).digest == matrix
    assert simulation.matrix == zpdesign.link(result, 40, max_frames=2).matrix == matrix
    assert zpdesign.export(zpdesign.simulate(result, 9, matrix=other, max_frames=4)).matrix == other
    assert zpdesign.export(result, format="zqc").report["sent"] == 96
    assert zpdesign.show(result).id == zpdesign.threshold(result).id == result.best.id
    assert result.best.id in [each.id for each in zpdesign.list_designs(study=result)]
    assert len({row[0].partition(",")[0] for row in zpdesign.plot_waterfall(result).rows}) == 3
    assert len(zpdesign.plot_study(result).rows) == 2
    assert not Path("zpdesign.db").exists()


def test_adding_a_design_of_another_database_copies_it(result):
    assert zpdesign.add(result.best).id == result.best.id
    assert [each.id for each in zpdesign.list_designs()] == [result.best.id]


def test_a_winner_encodes_and_decodes(result):
    message = np.arange(len(zpdesign.information_positions(result))) % 7
    word = zpdesign.encode(result.best, message)
    assert (zpdesign.decode(result.best, word, [0.94] + [0.01] * 6).words == word).all()
    assert zpdesign.inspect(result.best, effort=0)["n"] == 96


def test_a_design_that_is_not_stored_is_added_only_when_it_must_be():
    found = zpdesign.threshold([[5, 2]], channel="gaussian")
    assert zpdesign.show(found).matrices == []
    assert not Path("zpdesign.db").exists()
    assert zpdesign.parity_check_matrix(found, length=60).shape == (30, 60)
    (stored,) = zpdesign.list_designs()
    assert replace(stored, created="") == found
    assert zpdesign.annotate(found, name="kept").name == "kept"
    assert zpdesign.optimize(start=found, **QUICK | {"checks": 1, "target_fer": None}, validate=False).trials == 2
    assert zpdesign.delete(found, yes=True).designs == [found.id]


def test_matrices_and_protographs_are_arguments_too():
    protograph = zpdesign.Protograph([[3, 3]])
    exported = zpdesign.export(protograph, "h.json", p=3, length=60)
    matrix = zpdesign.read_matrix("h.json")
    assert (matrix.p, matrix.shape, zpdesign.export(matrix).matrix) == (3, (30, 60), exported.matrix)
    assert zpdesign.simulate(protograph, 9, p=3, length=60, channel="gaussian", max_frames=2).matrix == matrix.digest
    for wrong in (lambda: zpdesign.export(matrix, format="latex"), lambda: zpdesign.threshold(matrix)):
        with pytest.raises(zpdesign.InputError, match="parity-check matrix"):
            wrong()


def test_a_result_without_a_design_is_refused(result):
    with pytest.raises(zpdesign.InputError, match="design must be an id, a name or a result that has a design"):
        zpdesign.export(zpdesign.capacity(25))
    with pytest.raises(zpdesign.InputError, match="study must be a name"):
        zpdesign.plot_study(result.best)
    with pytest.raises(zpdesign.InputError, match="kind must say what to delete"):
        zpdesign.delete(zpdesign.export(result), yes=True)


def test_results_are_short_as_text_and_safe_as_html(result):
    word = np.zeros(96, int)
    results = [result, result.best, result.validation, zpdesign.show(result), zpdesign.export(result)]
    results += [zpdesign.simulate(result, "8:0.1:10", max_frames=1), zpdesign.capacity("0:40")]
    results += [zpdesign.decode(result, word, np.eye(7)[0]), zpdesign.show("large-field-p251-r12")]
    for each in results:
        assert len(repr(each)) < 250
        assert "<table>" in each._repr_html_()
        assert "<b>s" not in each._repr_html_()
    assert "&lt;b&gt;s" in result._repr_html_()
    assert len(repr(results[-1].protograph)) < 250
    assert zpdesign.plot_study(result)._repr_png_()[0].startswith(b"\x89PNG")


def test_results_and_functions_pickle(result):
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(zpdesign.threshold)) is zpdesign.threshold


def test_data_frames(result):
    designs = zpdesign.list_designs(catalogue=True)
    table = zpdesign.to_dataframe(designs)
    for rate, text in ((0.8, "4/5"), (2 / 3, "2/3")):
        assert table[table.rate == rate].id.tolist() == [each.id for each in designs if str(each.rate) == text] != []
    assert {"qcof", "gaussian"} <= set(table.channel)
    simulation = zpdesign.simulate(result, [7, 7.5], max_frames=3)
    assert zpdesign.to_dataframe(simulation).equals(zpdesign.to_dataframe(simulation.points))
    assert zpdesign.to_dataframe(simulation).fer.tolist() == [point.fer for point in simulation.points]
    with pytest.raises(zpdesign.InputError, match="items must be results"):
        zpdesign.to_dataframe([1, 2])
