"""From the settings that a user gave to all of a study's settings: the stored study's, or else the defaults."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.sizes import DEFAULT_TARGET
from design.text.settings import SettingError
from design.workflows.channel_settings import CHANNEL_OPTIONS
from design.workflows.channels import channel_spec, field_for
from design.workflows.designs.database import Database, opened
from design.workflows.designs.sources import BaseSource, resolve_base
from design.workflows.json_form import to_json
from design.workflows.study.settle.settings import HUGE_FIELD, LARGE_FIELD, MAY_CHANGE, StudySettings
from results_db.records import StudyRecord
from search_spaces.accumulators import classify
from search_spaces.errors import InputError, NotFoundError
from search_spaces.limits import DEFAULT_ENTRY
from search_spaces.protograph import Protograph

FindStart = Callable[[Any], BaseSource]
"""Resolves a start that is text, a file or a stored design."""

_LARGE_FIELD_COLUMNS = 64
_COMMON_RATES = tuple(map(Fraction, "1/8 1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 7/8 9/10".split()))  # noqa: SIM905


def complete(given: StudySettings, db: Database = None, find_start: FindStart = resolve_base) -> StudySettings:
    """The result names no file and no design: each start is written out as a matrix."""
    given = _with_margin(given)
    sources = [BaseSource(written_start(each)) if isinstance(each, dict) else find_start(each) for each in given.start]
    if sources:
        given = given.model_copy(update={"start": [to_json(source.protograph) for source in sources]})
    if stored := _stored(given.name, db):
        return _merged(given, StudySettings.parse(stored.settings))
    full = _with_defaults(given, sources)
    if not given.name:  # release 1.0 had other defaults, and a study that it began must still resume
        old = {key: getattr(given, key) for key in ("target_fer", "max_checks", "batch")}
        old["family"] = given.family or _families(sources)
        if full.objective == "length" and not given.objective:
            old["objective"] = "gap"
        earlier = full.model_copy(update=old)
        if (stored := _stored(earlier.automatic_name, db)) and stored.version.startswith("1.0."):
            return earlier
    return full


def _with_margin(given: StudySettings) -> StudySettings:
    """The limit on the floor risk in its stored form."""
    if given.max_floor_risk is None:
        return given
    if given.stability_margin is not None:
        raise SettingError(
            "max_floor_risk", "max_floor_risk must be left out with stability_margin, which says the same"
        )
    return given.model_copy(update={"max_floor_risk": None, "stability_margin": round(1 - given.max_floor_risk, 12)})


def written_start(start: dict[str, Any]) -> Protograph:
    try:
        return Protograph(start["base"], [column - 1 for column in start.get("punctured", ())])
    except (KeyError, TypeError):
        raise InputError(
            "start must have `base`, a list of rows, and may have `punctured`, a list of columns"
        ) from None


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
    primes = given.p or sorted({source.p for source in sources if source.p}) or [channel.usual_prime]
    for p in primes:
        field_for(channel, p)
    if len(primes) == 1:
        channel = as_channel(channel_spec(channel, primes[0]))
    if given.at is not None and channel.counts_rate:
        raise SettingError("at", "at must be an SNR, since it compares rates: leave out ebn0")
    defaults: dict[str, Any] = {"p": primes, "objective": _objective(given), "family": _families(sources)}
    if defaults["objective"] == "length":
        defaults["target_fer"] = DEFAULT_TARGET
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
    return "length" if given.length and not given.merged_rates else "gap"


def _rates_that_suit(channel: Channel, p: int, at: float) -> list[Fraction]:
    """The three highest common rates below the capacity."""
    room = channel.capacity(p, channel.check_parameter(p, at))
    return [rate for rate in _COMMON_RATES if code_bits(p, rate) < room - 0.005][-3:]
