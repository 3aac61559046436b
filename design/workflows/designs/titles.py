"""What to call a design in a legend or a link."""

from design.workflows.designs.views import Design
from search_spaces.canonical import canonical
from search_spaces.paper import paper_codes, regular_code


def title_of(design: Design) -> str:
    """Its name, or else which well-known code it is, or else its id."""
    if design.name:
        return design.name
    known = {f"the paper's {family.upper()}": code for family, code in paper_codes(design.rate).items()}
    shape = (len(design.base), len(design.base[0]))
    if shape == (design.rate.denominator - design.rate.numerator, design.rate.denominator):
        known["the regular code"] = regular_code(design.rate)
    alike = {title: code for title, code in known.items() if (code.checks, code.columns) == shape}
    return next((title for title, code in alike.items() if canonical(code) == canonical(design.protograph)), design.id)
