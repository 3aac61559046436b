"""Templates, and the ways in which they write values. All text is escaped."""

from functools import cache
from typing import Any
from urllib.parse import urlencode

from fastapi import Request, Response
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from design.channels.axes import axis_of, parameter_name, switched_axes
from design.channels.registry import KINDS, kind_of
from design.codes.sizes import DEFAULT_LENGTH
from design.jobs.queue import ACTIVE
from design.runtime.progress import time_left
from design.text.settings import described
from design.version import __version__
from design.web.messages import without_flags
from design.web.service import API, changed_url
from design.workflows.channel_wording import (
    capacity_notes,
    capacity_table,
    fading_advice_notes,
    fading_advice_table,
    fading_study_text,
    throughput_heading,
    throughput_table,
)
from design.workflows.decoder_settings import DecoderSettings
from design.workflows.designs.titles import title_of
from design.workflows.member_wording import members_notes, members_table, members_verdicts
from design.workflows.study.settle.settings import StudySettings
from design.workflows.wording import (
    FADING_THRESHOLDS,
    channel_text,
    comparison_notes,
    decoder_text,
    improvement_table,
    improvement_text,
    needs_text,
    recommendation_text,
    threshold_cautions,
    vectors_text,
)
from search_spaces.field import PRIMES

_NONE = "\N{EN DASH}"
_SHOWN_ROWS = 256


def number(value: float | None, pattern: str = ",g") -> str:
    return _NONE if value is None else format(value, pattern).replace("-", "\N{MINUS SIGN}")


def parameter(value: float | None, channel: dict[str, Any]) -> str:
    """A value of the channel's parameter."""
    plain = not kind_of(channel).in_decibels
    return number(value, ".4g") if plain or value is None else number(value, ".2f") + "\N{NO-BREAK SPACE}dB"


def setting(value: Any) -> str:
    """A value of a request or of a channel's options.

    >>> setting([1.0, 0.75]), setting({"kind": "awgn", "ebn0": True}), setting(True)
    ('1, 0.75', 'awgn (in Eb/N0)', 'yes')
    """
    if isinstance(value, dict) and "kind" in value:
        return channel_text(value)
    if isinstance(value, dict) and "name" in value:  # a code
        return str(value["name"])
    if isinstance(value, dict):
        return "; ".join(f"{name} {setting(item)}" for name, item in value.items() if item != [])
    if isinstance(value, list) and value and isinstance(value[0], list):
        shown = "; ".join(" ".join(map(str, row)) for row in value[:_SHOWN_ROWS])
        return shown + f"; and {len(value) - _SHOWN_ROWS:,} more rows" * (len(value) > _SHOWN_ROWS)
    if isinstance(value, list):
        return ", ".join(map(setting, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)


def form_values(settings: dict[str, Any]) -> dict[str, str]:
    """A study's settings as the fields of the form for a new one take them. Of its starts, one fits there.

    >>> form_values({"p": [5, 7], "stability_margin": 0.4, "validation": False, "at": None, "h": [1.0, 2**0.5]})
    {'p': '5, 7', 'validate': 'no', 'h': '1.0, 1.4142135623730951', 'max_floor_risk': '0.6'}
    """
    values = {"validate" if key == "validation" else key: value for key, value in settings.items()}
    values.pop("rival", None)
    if (margin := values.pop("stability_margin", None)) is not None:
        values["max_floor_risk"] = round(1 - margin, 12)
    values["start"] = next((start["base"] for start in values.get("start", ()) if not start.get("punctured")), None)
    return {key: _typed(value) for key, value in values.items() if value not in (None, [])}


def _typed(value: Any) -> str:
    if isinstance(value, list):
        return ("; " if isinstance(value[0], list) else ", ").join(map(_typed, value))
    return setting(value) if isinstance(value, bool) else str(value)


def error_rate(value: float, digits: int = 3) -> str:
    """
    >>> error_rate(1e-4), error_rate(0.25), error_rate(3.456e-5, 2), error_rate(0)
    ('1e-4', '0.25', '3.5e-5', '0')
    """
    if not 0 < value < 0.01:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def field(code: Any) -> Markup:
    """That of a design or a result, or of its JSON."""
    facts = code if isinstance(code, dict) else vars(code)
    q = facts.get("q") or facts["p"]
    return Markup("Z<sub>{}</sub>" if q in PRIMES else "GF({})").format(q)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def url(path: str, **query: Any) -> str:
    return f"{path}?{urlencode(query, doseq=True)}"


@cache
def _templates(root: str) -> Environment:
    """Every address on a page begins with `ROOT` or `API`."""
    templates = Environment(
        loader=PackageLoader("design.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters |= {
        "axis": axis_of,
        "error_rate": error_rate,
        "fades": lambda channel: kind_of(channel).fades,
        "field": field,
        "form_values": form_values,
        "message": without_flags,
        "number": number,
        "parameter": parameter,
        "parameter_name": parameter_name,
        "sentence": sentence,
        "setting": setting,
        "switched_axes": switched_axes,
        "time_left": time_left,
        "title_of": title_of,
    }
    templates.globals |= {"ROOT": root, "API": root + API, "url": url, "changed_url": changed_url}
    templates.globals |= {"ACTIVE": ACTIVE, "DEFAULT_LENGTH": DEFAULT_LENGTH, "version": __version__}
    templates.globals |= {
        "CHANNELS": KINDS,
        "FADING_THRESHOLDS": FADING_THRESHOLDS,
        "SETTINGS": described(StudySettings),
        "DECODER": described(DecoderSettings),
    }
    templates.globals |= {
        "capacity_notes": capacity_notes,
        "capacity_table": capacity_table,
        "comparison_notes": comparison_notes,
        "decoder_text": decoder_text,
        "fading_advice_notes": fading_advice_notes,
        "fading_advice_table": fading_advice_table,
        "fading_study_text": fading_study_text,
        "improvement_table": improvement_table,
        "improvement_text": improvement_text,
        "members_notes": members_notes,
        "members_table": members_table,
        "members_verdicts": members_verdicts,
        "recommendation_text": recommendation_text,
        "needs_text": needs_text,
        "threshold_cautions": threshold_cautions,
        "throughput_heading": throughput_heading,
        "throughput_table": throughput_table,
        "vectors_text": vectors_text,
    }
    return templates


def root_of(request: Request) -> str:
    return request.app.state.access.root


def page(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    text = _templates(root_of(request)).get_template(template).render(request=request, **values)
    return Response(text.encode(errors="replace"), status, media_type="text/html")
