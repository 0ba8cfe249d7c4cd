"""From an SVG file's bytes to its elements. Nothing outside the file is read, and entities expand only so far."""

import codecs
import collections
import gzip
import html.entities
import io
import re
import zlib
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.plugin.loader import wide_encoding
from fiddlehead.shapes.svg import budget
from fiddlehead.shapes.svg.budget import Budget

STYLE_SHEET_LINK = "xml-stylesheet"  # becomes an attribute of the root, if the file links to a style sheet

_GZIP_MARK = b"\x1f\x8b"
_SVG_NAMESPACE = "http://www.w3.org/2000/svg"
_XLINK_NAMESPACE = "http://www.w3.org/1999/xlink"
# An SVG that was cut out of a web page declares neither.
_USUAL_NAMESPACES = {"": _SVG_NAMESPACE, "xlink": _XLINK_NAMESPACE}
_XML_ENTITIES = ("amp", "lt", "gt", "quot", "apos")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})""")
_REFERENCE = re.compile(r"&([^\s&;#<]+);")


def read_elements(data: bytes) -> Element:
    """The root. SVG's own elements have bare tags, and `xlink:href` is `href`."""
    limits.check(len(data), limits.FILE_BYTES, "bytes in an SVG")
    text = _decoded(_unzipped(data) if data.startswith(_GZIP_MARK) else data).rstrip("\0\x1a")
    content = text.lstrip()
    if not content.startswith("<"):
        raise FiddleheadError(
            f"it is not an SVG file: it starts with {shown(content, 24)}" if content else "it is empty"
        )
    try:
        return _Parser(content).root()
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(content))
        raise FiddleheadError(f"line {line}: its XML is damaged: {expat.ErrorString(error.code)}") from None


def _unzipped(data: bytes) -> bytes:
    try:
        whole = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FiddleheadError(f"the gzip data is damaged: {error}") from None
    if len(whole) > limits.FILE_BYTES:
        raise FiddleheadError(f"unzipped, it is past the limit of {limits.FILE_BYTES:,} bytes")
    return whole


def _decoded(data: bytes) -> str:
    """The bytes count for more than the declaration, which editors leave as it was when they save in another way."""
    data = data.removeprefix(codecs.BOM_UTF8)
    declared = _DECLARED_ENCODING.match(data)
    named = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    for encoding in filter(None, (wide_encoding(data), "utf-8", named)):
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except (UnicodeError, LookupError):
            continue
    return data.decode("cp1252", "replace")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tree = text, TreeBuilder()
        self._namespaces = [_USUAL_NAMESPACES]  # by prefix, for each open element
        self._elements = Budget(budget.ELEMENTS, "elements in an SVG")
        self._expansion = Budget(limits.FILE_BYTES, "characters from an SVG's entities")
        self._entity_lengths = dict.fromkeys(_XML_ENTITIES, 1)
        self._references = collections.Counter(match[1] for match in _REFERENCE.finditer(text))
        self._links_style_sheet = False

    def root(self) -> Element:
        parser = expat.ParserCreate()
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._tree.data
        parser.EntityDeclHandler, parser.SkippedEntityHandler = self._declare, self._undeclared
        parser.ProcessingInstructionHandler = self._instruction
        parser.Parse(self._text, True)
        root = self._tree.close()
        if self._links_style_sheet:
            root.set(STYLE_SHEET_LINK, "")
        return root

    def _start(self, name: str, given: dict[str, str]) -> None:
        self._elements.spend()
        budget.check_nesting(len(self._namespaces))
        namespaces = self._namespaces[-1]
        if declared := {key[len("xmlns:") :]: value for key, value in given.items() if key.startswith("xmlns")}:
            namespaces = namespaces | declared
            limits.check(len(namespaces), budget.DECLARATIONS, "namespaces in an SVG")
        prefix, _, tag = name.rpartition(":")
        if (namespace := namespaces.get(prefix, prefix)) not in (_SVG_NAMESPACE, ""):
            tag = f"{{{prefix or 'foreign'}}}{tag}"
        if len(self._namespaces) == 1 and tag != "svg":
            where = f" in the namespace {shown(namespace)}" if tag.endswith("}svg") else ""
            raise FiddleheadError(f"it is not an SVG file: its first element is {shown(name)}{where}")
        for key in [key for key in given if key.endswith(":href")]:
            if namespaces.get(key.partition(":")[0]) == _XLINK_NAMESPACE:
                given.setdefault("href", given[key])
        self._namespaces.append(namespaces)
        self._tree.start(tag, given)

    def _end(self, name: str) -> None:
        self._namespaces.pop()
        self._tree.end(name)

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Each entity is charged for all its uses when it is declared, which is before any of them is expanded."""
        if is_parameter or (not self._references[name] and value is None):
            return
        if value is None:
            raise FiddleheadError(f"the entity {shown(name)} names another file, and an SVG may read none")
        limits.check(len(self._entity_lengths) - len(_XML_ENTITIES) + 1, budget.DECLARATIONS, "entities in an SVG")
        length = len(value)
        for inner in _REFERENCE.findall(value):
            if inner not in self._entity_lengths:
                raise FiddleheadError(f"the entity {shown(name)} uses {shown(inner)} before that is declared")
            length += self._entity_lengths[inner]
        self._entity_lengths[name] = length
        self._expansion.spend(length * self._references[name])

    def _undeclared(self, name: str, is_parameter: bool) -> None:
        if is_parameter:
            return
        if name not in html.entities.name2codepoint:
            raise FiddleheadError(f"the entity {shown(name)} is not declared in the file")
        self._tree.data(chr(html.entities.name2codepoint[name]))

    def _instruction(self, target: str, _: str) -> None:
        self._links_style_sheet |= target == STYLE_SHEET_LINK
