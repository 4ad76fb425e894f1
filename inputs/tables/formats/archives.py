"""The XML inside an xlsx or ods workbook."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile


def plain_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {plain_name(name): value for name, value in element.attrib.items()}


def elements(archive: ZipFile, part: str, *tags: str) -> Iterator[tuple[str, Element]]:
    """The elements with these tags, each as it ends. They are emptied afterwards, to spare memory."""
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if (tag := plain_name(element.tag)) in tags:
                yield tag, element
                element.clear()
