from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from scipy.stats import binom

from results_db.designs.error_rates import upper_bound
from results_db.records import FIRST_DECODER, DesignQuery
from search_spaces.errors import InputError, NotFoundError


def test_a_stored_matrix_is_never_replaced(store, sample):
    store.designs.add(sample.design())
    first = store.matrices.add(sample.matrix())
    assert first == sample.matrix(created=first.created)
    assert store.matrices.add(sample.matrix(id="m2", data=b"other")).data == b"other"
    assert store.matrices.add(sample.matrix()) == first == store.matrices.get("m1")
    with pytest.raises(NotFoundError, match="no matrix"):
        store.matrices.get("m3")
    with pytest.raises(NotFoundError, match="no design"):
        store.matrices.add(sample.matrix(2))


def test_designs_and_settings_may_share_a_content_hash(store, sample):
    store.designs.add_many([sample.design(1), sample.design(2)])
    records = [sample.matrix(1), sample.matrix(1, settings={"seed": 0}), sample.matrix(2)]
    listed = [replace(store.matrices.add(record), data=b"") for record in records]
    assert store.matrices.of_design("000000000001") == listed[:2]
    assert store.matrices.of_design("000000000002") == listed[2:]


def test_only_a_longer_record_replaces_a_stream(store, sample):
    large = sample.count(seed=2**63 - 1, frames=2**40, squared_symbol_errors=2**62 + 1)
    same_stream = replace(large, channel={"h": [1, 0.75], "kind": "qcof"}, at=26, frame_errors=3)
    for record in (replace(large, frames=5), large, same_stream, replace(large, frames=9), sample.count()):
        store.counts.save(record)
    assert store.counts.of_matrix("m1") == [sample.count(), large]
    with pytest.raises(InputError, match="seed must be a whole number"):
        store.counts.save(sample.count(seed=2**63))


def test_threads_leave_the_longest_record(store, other, sample):
    records = [sample.count(frames=frames * 7 % 20 + 1) for frames in range(20)]
    for shared in (store, other):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(shared.counts.save, records))
        assert shared.counts.of_matrix("m1") == [sample.count(frames=20)]


def test_max_fer_sums_seeds_on_the_designs_own_channel(store, sample):
    def proves(rate):
        return store.designs.count(DesignQuery(max_fer=rate, pareto=True)) == 1

    store.designs.add(sample.design())
    store.counts.save(sample.count())
    assert not proves(1)
    store.matrices.add(sample.matrix())
    assert proves(0.0037) and not proves(0.0036)
    store.counts.save(sample.count(channel={"kind": "qsc"}, frames=10**6))
    store.counts.save(sample.count(at=27, seed=3))
    assert not proves(0.0036)
    store.counts.save(sample.count(seed=2))
    assert proves(0.0019) and not proves(0.0018)
    store.counts.save(sample.count(seed=2, frames=1001, frame_errors=1))
    assert not proves(0.0019)


def test_max_fer_asks_for_real_noise_or_for_the_point_named(store, sample):
    def proves(**where):
        return store.designs.count(DesignQuery(max_fer=0.01, **where)) == 1

    store.designs.add(sample.design())
    store.matrices.add(sample.matrix())
    store.counts.save(sample.count(at=60, total_iterations=1000))
    assert [proves(), proves(length=100), proves(at=59), proves(at=60)] == [False, False, False, True]
    store.counts.save(sample.count(at=26))
    assert [proves(), proves(at=25), proves(at=27)] == [True, False, True]
    assert [proves(length=length) for length in (80, 95, 110, 1000)] == [False, True, True, False]


def test_counts_of_two_decoders_stay_apart(store, sample):
    store.designs.add(sample.design())
    store.matrices.add(sample.matrix())
    for decoder in (FIRST_DECODER, "min-sum 1"):
        store.counts.save(sample.count(decoder=decoder))
    assert [count.frames for count in store.counts.of_matrix("m1")] == [1000, 1000]
    assert store.designs.count(DesignQuery(max_fer=0.0036)) == 0


@pytest.mark.parametrize("frames", [1, 2, 3, 10, 1000, 20_000, 10**9])
def test_the_upper_bound_is_clopper_pearsons(frames):
    for errors in {0, 1, 5, 100, 9999, frames // 2, frames - 2, frames - 1}:
        if 0 <= errors < frames:
            assert binom.cdf(errors, frames, upper_bound(errors, frames)) == pytest.approx(0.025, rel=1e-3)
    assert upper_bound(frames, frames) == 1
