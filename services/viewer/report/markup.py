"""Builds HTML. Strings only ever become text, never markup."""

import re
from xml.etree.ElementTree import Element, tostring

# They would show as nothing, steer a terminal, or have no form in UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def tag(name: str, /, *children: Element | str | None, **attributes: str) -> Element:
    """`class_` is `class`, and `aria_label` is `aria-label`. Nothing is escaped in a script or a
    style, so those take no text from logs or pages."""
    element = Element(name, {k.rstrip("_").replace("_", "-"): v for k, v in attributes.items()})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def document(root: Element) -> str:
    text = tostring(root, encoding="unicode", method="html")
    return "<!doctype html>\n" + _UNPRINTABLE.sub("\ufffd", text) + "\n"
