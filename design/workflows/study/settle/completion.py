"""From the settings that a user gave to all of a study's settings: the stored study's, or else the defaults."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.construction.encoder import dimension
from design.codes.sizes import Size, checked_lengths
from design.runtime.progress import SILENT
from design.text.settings import SettingError
from design.workflows.blame import blaming
from design.workflows.channel_settings import CHANNEL_OPTIONS
from design.workflows.channels import channel_spec, field_for, usual_target
from design.workflows.comparing.finding import Finder, Found
from design.workflows.comparing.rival import Rival
from design.workflows.designs.database import Database, opened
from design.workflows.designs.sources import BaseSource, resolve_base
from design.workflows.json_form import to_json, written_protograph
from design.workflows.study.settle.settings import HUGE_FIELD, LARGE_FIELD, MAY_CHANGE, StudySettings
from results_db.records import StudyRecord
from search_spaces.accumulators import classify
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import CHARACTERISTICS, powers_of
from search_spaces.limits import DEFAULT_ENTRY

_LARGE_FIELD_COLUMNS = 64
_COMMON_RATES = tuple(map(Fraction, "1/8 1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 7/8 9/10".split()))  # noqa: SIM905


def complete(given: StudySettings, finder: Finder | None = None) -> StudySettings:
    """The result names no file and no design: each start and each rival is written out as a matrix."""
    finder, given = finder or Finder(), _with_implied(_with_members(_with_margin(given)))
    with blaming("start"):
        sources = [_start(each, finder) for each in given.start]
    with blaming("rival"):
        found = [finder.find(each, given.length) for each in given.rival]
    written = {"start": [to_json(each.protograph) for each in sources], "rival": [x.rival.setting() for x in found]}
    stated = given.model_copy(update={name: values for name, values in written.items() if values})
    if stored := _stored(stated.name, finder.db):
        full = _merged(stated, StudySettings.parse(stored.settings))
    else:
        stated = _sized_like(stated, found[0]) if found else stated
        full = _as_begun(stated, _with_defaults(stated, sources), sources, finder.db)
    return _with_starts_as_rivals(full, given.start, finder)


def _start(given: Any, finder: Finder) -> BaseSource:
    if isinstance(given, dict):
        return BaseSource(written_protograph(given))
    return resolve_base(given, finder.reading, db=finder.db, files=finder.files, progress=finder.progress)


def _with_starts_as_rivals(full: StudySettings, typed: list[Any], finder: Finder) -> StudySettings:
    """A start that is a file or a design brings its own matrix."""
    rivals = list(full.rival)
    for number, start in enumerate(full.start):
        if any(each.get("is_start") and each["base"] == start["base"] for each in rivals):
            continue
        rival = Rival("the start" if len(full.start) == 1 else f"start {number + 1}", written_protograph(start))
        with suppress(InputError, IndexError):
            own = replace(finder, progress=SILENT).find(typed[number], full.length).rival
            rival = replace(rival, matrix=own.matrix, lifting=own.lifting)
        rivals.append(replace(rival, is_start=True).setting())
    return full.model_copy(update={"rival": rivals})


def _as_begun(given: StudySettings, full: StudySettings, sources: list[BaseSource], db: Database) -> StudySettings:
    """Earlier releases had other defaults, and a study that one of them began must still resume."""
    if given.name:
        return full
    family = {"family": given.family or _families(sources)}
    first = family | {key: getattr(given, key) for key in ("target_fer", "max_checks", "batch")}
    if full.objective == "length" and not given.objective:
        first["objective"] = "gap"
    for release, defaults in (("1.0.", first), ("1.1.", first if given.merged_rates else family)):
        earlier = full.model_copy(update=defaults)
        if (stored := _stored(earlier.automatic_name, db)) and stored.version.startswith(release):
            return earlier
    return full


def _with_members(given: StudySettings) -> StudySettings:
    """The lengths rise, each with its weight, and the longest is the study's."""
    if given.lengths is None:
        return given
    with blaming("lengths"):
        lengths = checked_lengths(given.lengths)
    if given.length not in (None, lengths[-1]):
        raise SettingError("length", f"length must be left out with lengths, or be their longest, not {given.length}")
    members: dict[str, Any] = {"lengths": list(lengths), "length": lengths[-1]}
    if given.weights and len(given.weights) == len(lengths):
        members["weights"] = [weight for _, weight in sorted(zip(given.lengths, given.weights, strict=True))]
    return given.model_copy(update=members)


def _with_implied(given: StudySettings) -> StudySettings:
    """`k` gives the rate, and `lifting_size` the construction."""
    implied: dict[str, Any] = {}
    if given.lifting_size:
        if given.construction == "peg":
            raise SettingError("construction", "construction must be qc with a lifting_size, not peg")
        implied["construction"] = "qc"
    if given.k and given.length:
        with blaming("k"):
            implied["rate"] = [str(Size(given.length, given.k).rate)]
        if given.rate not in (None, implied["rate"]):
            raise SettingError("rate", f"rate must be left out with k and length, which make it {implied['rate'][0]}")
    return given.model_copy(update=implied)


def _sized_like(given: StudySettings, rival: Found) -> StudySettings:
    """The first rival gives the field and, if it is a file's matrix, the size, where they are left out."""
    defaults: dict[str, Any] = {"p": [rival.p]} if rival.p and not given.start else {}
    if defaults and rival.p and rival.rival.digits > 1 and given.p in (None, [rival.p]):
        defaults["q"] = [rival.p**rival.rival.digits]
    matrix, is_open = rival.rival.matrix, not (given.rate or given.start or given.at)
    if matrix and not rival.design and is_open and given.objective in (None, "length"):
        is_its_length = given.length in (None, matrix.sent_length)
        defaults |= {"length": matrix.sent_length, "k": dimension(matrix)} if is_its_length else {}
    return _with_implied(given.model_copy(update=defaults | given.given()))


def _with_margin(given: StudySettings) -> StudySettings:
    """The limit on the floor risk in its stored form."""
    if given.max_floor_risk is None:
        return given
    if given.stability_margin is not None:
        raise SettingError(
            "max_floor_risk", "max_floor_risk must be left out with stability_margin, which says the same"
        )
    return given.model_copy(update={"max_floor_risk": None, "stability_margin": round(1 - given.max_floor_risk, 12)})


def _stored(name: str | None, db: Database) -> StudyRecord | None:
    if name:
        with suppress(NotFoundError), opened(db) as store:
            return store.studies.get(name)
    return None


def _merged(given: StudySettings, stored: StudySettings) -> StudySettings:
    """What is stated must agree with the stored study, unless it may change."""
    stated = given.given()
    with suppress(InputError):  # a channel may be spelled in several ways; one that cannot be made differs anyway
        channel = as_channel(stored.model_copy(update=stated).stated_channel())
        spelling = as_channel(channel_spec(channel, max(stored.p or [2]))).settings()
        stated |= {key: spelling.get(key) for key in stated.keys() & {"channel", *CHANNEL_OPTIONS}}
    if changed := sorted(key for key in stated.keys() - MAY_CHANGE if stated[key] != getattr(stored, key)):
        differences = "; ".join(f"{key} is {getattr(stored, key)} there, not {stated[key]}" for key in changed)
        raise SettingError(changed[0], f"study {given.name!r} must resume with its own settings: {differences}")
    if stated.keys() & {"trials", "timeout"}:  # a new end replaces the old one, of either kind
        stated = {"trials": None, "timeout": None} | stated
    return stored.model_copy(update=stated)


def _with_defaults(given: StudySettings, sources: list[BaseSource]) -> StudySettings:
    starts = [source.protograph for source in sources]
    channel = as_channel(given.stated_channel(), sources[0].channel if sources else None)
    primes = given.p or sorted({source.p for source in sources if source.p}) or _alphabets(channel, given.q)
    for p in primes:
        field_for(channel, p)
    if channel.fades and _objective(given) != "length":
        raise SettingError(
            "objective" if given.length else "length",
            f"{'objective must be length' if given.length else 'length must be given'} with fading, under which no "
            "threshold exists; `recommend` chooses the p and the rate",
        )
    if len(primes) == 1:
        channel = as_channel(channel_spec(channel, primes[0]))
    if given.at is not None and channel.counts_rate:
        raise SettingError("at", "at must be an SNR, since it compares rates: leave out ebn0")
    defaults: dict[str, Any] = {"p": primes, "objective": _objective(given), "family": _families(sources)}
    if orders := {each.protograph.order(each.p) for each in sources if each.p and each.p in primes} - {*primes}:
        defaults["q"] = sorted(orders)
    if 2 in (given.q or defaults.get("q") or primes) and not (sources or given.merged_rates):
        defaults["family"] = ["ira", "raptor"]
    if defaults["objective"] == "length":
        defaults["target_fer"] = usual_target(channel)
    if starts and not given.max_checks:
        defaults["checks"] = sorted({start.checks for start in starts})
    if (largest := max((max(map(max, start.base)) for start in starts), default=0)) > DEFAULT_ENTRY:
        defaults["max_entry"] = largest
    rates = {start.rate for start in starts}
    if given.at is not None and not rates:
        rates = {rate for p in primes for rate in _rates_that_suit(channel, p, given.at)}
    defaults["rate"] = [str(rate) for rate in sorted(rates)] or ["1/2"]
    if min(primes) >= LARGE_FIELD and defaults["objective"] == "gap" and not (starts or given.merged_rates):
        defaults |= _large_field_shapes(given, min(primes), max(map(Fraction, given.rate or ["1/2"])))
    return given.model_copy(update=defaults | given.given() | dict.fromkeys(CHANNEL_OPTIONS) | channel.settings())


def _alphabets(channel: Channel, orders: list[int] | None) -> list[int]:
    """The channel's own, unless the fields need others."""
    own = channel.usual_prime
    return sorted({own if q in powers_of(own) else CHARACTERISTICS[q] for q in orders or [own]})


def _families(sources: list[BaseSource]) -> list[str]:
    families = (classify(source.protograph) for source in sources)
    return sorted({"ira" if family == "ra" else family for family in families}) or ["ira"]


def _large_field_shapes(given: StudySettings, p: int, rate: Fraction) -> dict[str, Any]:
    """A large field needs a few light checks among heavy ones, and so a larger and freer base matrix."""
    if given.checks or given.family == ["ra"]:
        return {}
    most = int(_LARGE_FIELD_COLUMNS * (1 - rate))
    if p < HUGE_FIELD:
        return {"max_checks": max(min(16, most), 4)}
    return {"max_checks": max(min(32, most), 4), "family": ["protograph"], "batch": 8}


def _objective(given: StudySettings) -> str:
    if given.objective:
        return given.objective
    if given.at is not None:
        return "bits"
    return "length" if given.length else "gap"


def _rates_that_suit(channel: Channel, p: int, at: float) -> list[Fraction]:
    """The three highest common rates below the capacity."""
    room = channel.capacity(p, channel.check_parameter(p, at))
    return [rate for rate in _COMMON_RATES if code_bits(p, rate) < room - 0.005][-3:]
