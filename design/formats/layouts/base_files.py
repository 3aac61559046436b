"""Base matrices for ProtographLDPC and for papers."""

from design.formats.contents import Written
from design.text.numbers import format_ranges
from search_spaces.protograph import Protograph


def write_protograph(protograph: Protograph) -> Written:
    lines = [f"{protograph.checks} {protograph.columns}"]
    if protograph.punctured:
        sent = (str(column + 1) for column in range(protograph.columns) if column not in protograph.punctured)
        lines.append(f"transmitted_bits {' '.join(sent)}")
    lines += ["dense", *(" ".join(map(str, row)) for row in protograph.base), ""]
    return Written("\n".join(lines).encode())


def write_latex(protograph: Protograph) -> Written:
    """An `array`, since `bmatrix` stops at ten columns."""
    lines = [
        rf"\left[\begin{{array}}{{{'c' * protograph.columns}}}",
        " \\\\\n".join("  " + " & ".join(map(str, row)) for row in protograph.base),
        "\\end{array}\\right]\n",
    ]
    if not protograph.punctured:
        return Written("\n".join(lines).encode())
    ranges = format_ranges(column + 1 for column in protograph.punctured)
    note = f"format latex holds puncturing only in a comment: columns {ranges} (counting from 1) are not sent"
    return Written("\n".join([f"% punctured columns, counting from 1: {ranges}", *lines]).encode(), (note,))
