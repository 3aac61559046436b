"""The signature and docstring that `help()` shows. An argument that many functions share is explained once, here."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, get_args

from design.text.settings import described
from design.workflows.decoder_settings import DecoderSettings
from design.workflows.study.settle.settings import StudySettings

_DESIGN = "A design's id or name, a `Design`, or a result that has one, such as a study's."
SHARED = {
    "reference": _DESIGN,
    "references": f"Up to 12 designs. Each is {_DESIGN[0].lower()}{_DESIGN[1:]}",
    "base": 'A base matrix as rows, a `Protograph`, text such as "3 1; 2 1", a file, or a design.',
    "p": "The size of the channel's alphabet: a prime, or on qsc, erasure and table also a prime's power. Default: "
    "that of the design or the file, else 7.",
    "q": "The order of the field, a power of p up to 256. Default: that of the design or the file, else p.",
    "exponents": "Whether a file's labels over GF(p^m) are exponents of x, or else integers. Default: as it states, "
    "else exponents if some label is 0.",
    "polynomial": 'That of a file over GF(p^m), such as "x^6+x+1" or 67. Default: as it states, else the least '
    "primitive one.",
    "channel": "A channel's name, or a dict such as a design's `channel`. Default: the design's, else qcof.",
    "puncture": "The columns that are not sent, counting from 0. They replace those of the design or the file. For "
    "shifts or a design they count blocks, unless they exceed them or fill whole ones. Text says which it means, and "
    'counts from 1: "blocks:1,2" or "columns:1-32".',
    "read_as": 'What a bare table in a file or text is: "base", "matrix", "shifts", or "addresses:N" for the '
    "accumulator addresses of a DVB code of length N. Default: told by its content.",
    "circulant": "The circulant size, for a table of shifts. For addresses it is the group size, by default 360.",
    "scale_from": "The circulant size Z0 that a table of shifts was made for. Each shift s becomes floor(s Z / Z0), "
    "as in 802.16e. Default: shifts are taken mod Z.",
    "transpose": "Whether the rows in the file are the matrix's columns. Default: told by its shape.",
    "method": '"exit" for a quick estimate, or "de" for density evolution, which certifies a threshold.',
    "name": "A name for the design, which then works wherever its id does.",
    "tags": "Words to attach to the design, by which `list_designs` can find it.",
    "notes": "Free text about the design.",
    "length": "The number of sent symbols. Default: that of the design's validated matrix, else 4,800. "
    "A nested code gives its member of that length, and a file's matrix has its last parity columns punctured.",
    "k": "The exact number of information symbols. With it the length is exact too, and the matrix is cut to size.",
    "lengths": "The lengths of a nested code's members. A design that has no such code is lifted to one, and a file's "
    "matrix is sent in the order of its columns. In a simulation they imply `incremental`.",
    "incremental": "Whether a frame that fails its checks gets the further symbols of the nested code's next member.",
    "lifting_size": "The size of the circulants, which makes the matrix quasi-cyclic and its length exact.",
    "min_girth": "The shortest cycle that the matrix may have. It makes the length exact too.",
    "shorten": "The columns that are fixed at 0 and not sent. They count as those of `puncture` do.",
    "construction": 'How to lift: "peg", "qc" for quasi-cyclic, or "random". Default: as stored, else "peg".',
    "labels": 'The non-zero entries: "optimised" or "random". Default: as stored, else "optimised".',
    "matrix": "The id of one of the design's stored matrices, as `show` lists them.",
    "max_frames": "The most new frames at each point.",
    "max_errors": "The most new frame errors at each point.",
    "timeout": "The most seconds at each point.",
    "iterations": "The most iterations of the decoder.",
    "schedule": 'The order of the updates: "layered" or "flooding".',
    "seed": "The same seed gives the same result, on any number of cores.",
    "backhaul": "The most bits a symbol that a relay can pass on.",
    "force": "Whether to replace a file that exists.",
    "db": "A path or a URL. Default: the database of the result to work on, else $ZPDESIGN_DB or zpdesign.db.",
    "jobs": "The number of cores to use. Default: all.",
    "scheduler": 'The address of a Dask cluster to compute on, such as "tcp://host:8786".',
    "progress": "A `Progress` that hears of the work. Default: a bar in a notebook, and silence elsewhere.",
}
_OWN = re.compile(r"\n\nArgs:\n(.*?)(?=\n\n)", re.DOTALL)
_WIDTH = 100


def _keywords(function: Callable[..., Any]) -> list[str]:
    """The keywords in a function's `**options: Unpack[...]`."""
    last = [*inspect.signature(function).parameters.values()][-1]
    return list(get_args(last.annotation)[0].__annotations__) if last.kind == last.VAR_KEYWORD else []


def full_signature(function: Callable[..., Any]) -> inspect.Signature:
    """Every keyword is spelled out. The types are left to editors, since expanded they would bury the names."""
    signature, empty = inspect.signature(function), inspect.Parameter.empty
    own = [each.replace(annotation=empty) for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    more = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in _keywords(function)]
    return inspect.Signature(own + more)


def _explanations(function: Callable[..., Any], own: str) -> dict[str, str]:
    is_study = "study_file" in inspect.signature(function).parameters
    declared = described(StudySettings) | ({} if is_study else described(DecoderSettings))
    names = declared if is_study else _keywords(function)
    settings = {
        name: each.help + (f" Default: {each.usual}." if each.usual else "")
        for name, each in declared.items()
        if name in names
    }
    entries = re.findall(r"(?m)^    (\w+): (.*(?:\n {8}.*)*)", own)
    return SHARED | settings | {name: " ".join(text.split()) for name, text in entries}


def full_docstring(function: Callable[..., Any]) -> str | None:
    """The function's docstring, with every argument under "Args:". That section comes before the example."""
    if (text := inspect.getdoc(function)) is None:  # as under python -OO
        return None
    own = _OWN.search(text)
    explanations = _explanations(function, own[1] if own else "")
    entries = [
        textwrap.fill(f"{name}: {explanations[name]}", _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name in full_signature(function).parameters
    ]
    start, end = own.span() if own else (text.index("\n\nExample:"),) * 2
    return "\n".join([text[:start], "", "Args:", *entries]) + text[end:]
