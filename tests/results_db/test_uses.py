import subprocess
import sys

import pytest

from results_db.errors import ConflictError
from results_db.removal import Selection, remove
from results_db.shipped import Shipped

USER = """
import sys
from results_db.store import open_store
with open_store(sys.argv[1]) as store, store.uses.begin() as use:
    use.matrix("m1")
    print(flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def refused(store, other, sample):
    """Fill the store, and give a function that names the parts that cannot go now."""
    store.designs.add(sample.design())
    for id in ("m1", "m2"):
        store.matrices.add(sample.matrix(id=id))
    store.counts.save(sample.count())
    parts = {
        "design": Selection(designs=[sample.design().id]),
        "m1": Selection(matrices=["m1"]),
        "m2": Selection(matrices=["m2"]),
        "point": Selection(counts=[sample.count()]),
    }

    def is_refused(selection):
        try:
            remove(store, selection, Shipped(other), dry_run=True)
        except ConflictError:
            return True
        return False

    return lambda: {name for name, selection in parts.items() if is_refused(selection)}


@pytest.mark.parametrize(
    ("used", "kept"),
    [("design", {"design"}), ("matrix", {"design", "m1", "point"}), ("matrices_of", {"design", "m1", "m2", "point"})],
)
def test_what_is_used_stays_until_its_last_user_ends(store, sample, refused, used, kept):
    with store.uses.begin() as first:
        with store.uses.begin() as second:
            for use in (first, second):
                getattr(use, used)("m1" if used == "matrix" else sample.design().id)
        assert refused() == kept
    assert refused() == set()


def test_a_use_holds_across_processes(location, refused):
    with subprocess.Popen(
        [sys.executable, "-c", USER, location], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as user:
        user.stdout.readline()
        assert refused() == {"design", "m1", "point"}
    assert refused() == set()


def test_a_queued_job_keeps_what_it_names(store, sample, refused):
    store.jobs.add("j", "simulation", {"design": sample.design().id, "matrix": "m2"}, 9)
    assert refused() == {"design", "m2"}
    store.jobs.cancel("j")
    store.designs.add(sample.design(), study="s")
    assert refused() == set()
    store.jobs.add("k", "study", {"name": "s"}, 9)
    assert refused() == {"design", "m1", "m2", "point"}
