"""A figure as markup for a page, with tooltips."""

from collections.abc import Mapping
from xml.etree import ElementTree

from matplotlib.figure import Figure

from design.plots.figure import Plot

_NAMESPACES = {"": "http://www.w3.org/2000/svg", "xlink": "http://www.w3.org/1999/xlink"}
for _prefix, _address in _NAMESPACES.items():
    ElementTree.register_namespace(_prefix, _address)


def inline_svg(figure: Figure, label: str, tooltips: Mapping[str, str]) -> str:
    """`tooltips` go by an artist's `gid`. The pages allow no inline style, so each style becomes attributes."""
    root = ElementTree.fromstring(Plot(figure, [], []).render("svg"))
    root.set("aria-label", label)
    del root.attrib["height"]
    for element in list(root.iter()):
        element[:] = [child for child in element if not child.tag.endswith(("}style", "}metadata"))]
        rules = (rule.partition(":") for rule in element.attrib.pop("style", "").split(";"))
        element.attrib |= {name.strip(): value.strip() for name, _, value in rules if value}
        if tooltip := tooltips.get(element.get("id", "")):
            ElementTree.SubElement(element, "title").text = tooltip
        if element.tag.endswith("}a"):
            element.attrib = {"href": element.attrib[f"{{{_NAMESPACES['xlink']}}}href"], "tabindex": "-1"}
    return ElementTree.tostring(root, encoding="unicode")
