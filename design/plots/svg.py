"""Small SVG drawings, quick enough to make for every page. Text is escaped by the XML writer."""

from xml.etree.ElementTree import Element, SubElement, tostring

INK, GREY, FAINT = "#1d2733", "#5d6b7a", "#e3e7eb"
COLOURS = ("#1f5fa8", "#d1701b", "#23866b", "#b8375a", "#7153ad", "#8a7418", "#1d94b5", "#5d6b7a")


def canvas(width: float, height: float, label: str) -> Element:
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width:g} {height:g}")
    root.attrib |= {"width": f"{width:g}", "aria-label": label, "font-family": "sans-serif", "font-size": "12"}
    return root


def shape(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    """An underscore in an attribute's name stands for a hyphen."""
    written = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, written)
    element.text = text
    return element


def markup(root: Element) -> str:
    return tostring(root, encoding="unicode")
