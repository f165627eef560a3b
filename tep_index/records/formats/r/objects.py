"""The tree of objects in an R file. The library rdata parses it; long text columns are left unread until needed."""

import struct
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tep_index.records.files import MAX_ROWS

_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
_OBJECT = (b"X\n\x00\x00\x00", b"A\n2\n", b"A\n3\n")
# R's own numbers for its types.
PAIRS, LOGICAL, INTEGER, REAL, TEXT, LIST, _RAW, _COMPACT = 2, 10, 13, 14, 16, 19, 24, 238
_PACKAGE, _BASE_NAMESPACE, _UNBOUND = 248, 250, 252
_HAS_ATTRIBUTES = 1 << 9
_INTEGER_AT = struct.Struct(">i").unpack_from


def is_r_file(content: bytes) -> bool:
    return content.startswith(_WORKSPACE + _OBJECT)


@dataclass(frozen=True)
class _Strings:
    """Where a text vector lies in the file. Each entry is 4 bytes of flags, its length (−1 for NA) and its bytes."""

    content: bytes
    start: int
    count: int

    def end(self) -> int:
        content, position = self.content, self.start
        for _ in range(self.count):
            (length,) = _INTEGER_AT(content, position + 4)
            position += 8 + length if length > 0 else 8
        return position

    def __iter__(self) -> Iterator[bytes | None]:
        content, position = self.content, self.start
        for _ in range(self.count):
            (length,) = _INTEGER_AT(content, position + 4)
            position += 8 + length if length > 0 else 8
            yield content[position - length : position] if length >= 0 else None


def _decoded(raw: bytes | None) -> str | None:
    try:
        return None if raw is None else raw.decode("utf-8")
    except UnicodeError:
        return raw.decode("cp1252", "replace") if raw else ""


def _parser(content: bytes) -> Any:
    """rdata's parser of binary files, which would make several Python objects of each of millions of strings."""
    from rdata.parser import RObject
    from rdata.parser._parser import parse_r_object_info
    from rdata.parser._xdr import ParserXDR

    class Parser(ParserXDR):
        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> Any:
            references = [] if reference_list is None else reference_list
            (flags,) = _INTEGER_AT(content, self.file.tell())
            kind = flags & 0xFF
            in_bytecode = info_int in (2, 6, 21, 239, 240, 243, 244)
            if in_bytecode or kind not in (TEXT, _RAW, _PACKAGE, _BASE_NAMESPACE, _UNBOUND):
                return super().parse_R_object(references, bytecode_rep_list, info_int)
            self.parse_int()
            found = RObject(parse_r_object_info(TEXT if kind == TEXT else 0), self._value_of(kind), None)
            if kind == _PACKAGE:
                references.append(found)
            if flags & _HAS_ATTRIBUTES:
                found.attributes = self.parse_R_object(references, bytecode_rep_list)
            return found

        def _parse_bytecode(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
            if bytecode_rep_list is None and _INTEGER_AT(content, self.file.tell())[0] > len(content):
                raise ValueError  # a damaged count, for which rdata would reserve gigabytes
            return super()._parse_bytecode(reference_list, bytecode_rep_list)

        def _value_of(self, kind: int) -> _Strings | None:
            if kind in (_BASE_NAMESPACE, _UNBOUND):
                return None
            if kind == _PACKAGE:
                self.parse_int()
            count = max(self.parse_int(), 0)
            strings = _Strings(content, self.file.tell(), count)
            self.file.seek(strings.start + count if kind == _RAW else strings.end())
            return strings if kind == TEXT else None

    parser = Parser(content, expand_altrep=False, altrep_constructor_dict={})  # type: ignore[arg-type]
    parser.file.seek(content.index(b"X\n") + 2)
    return parser


class Node:
    """One R object: its ``kind``, its attributes and its values."""

    def __init__(self, parsed: Any) -> None:
        self._parsed = parsed.referenced_object or parsed
        self.kind: int = self._parsed.info.type.value
        self._attributes = self._parsed.attributes
        self._compact_form = ""
        if self.kind == _COMPACT:  # such as 1:n, or numbers that as.character has not yet turned to text
            form, state, self._attributes = self._parsed.value
            self._compact_form, self._parsed = Node(form.value[0]).name, state
            self.kind = {"compact_intseq": INTEGER, "compact_realseq": REAL, "deferred_string": TEXT}.get(
                self._compact_form
            ) or self._wrapped().kind

    def _wrapped(self) -> "Node":
        """The plain vector inside a compact form. R keeps it first in a list; packages such as arrow keep it alone."""
        state = Node(self._parsed)
        return state.items()[0][1] if state.kind in (PAIRS, LIST) else state

    @property
    def name(self) -> str:
        """Of a symbol."""
        return _decoded(self._parsed.value.value) or ""

    @cached_property
    def attributes(self) -> dict[str, "Node"]:
        return Node(self._attributes).members() if self._attributes else {}

    def words(self, attribute: str) -> list[str]:
        """A text attribute, such as "class"; empty if there is none."""
        found = self.attributes.get(attribute)
        return [word or "" for word in found.values()] if found and found.kind == TEXT else []

    def items(self) -> list[tuple[str, "Node"]]:
        """The elements of a list or of a workspace, with their names, or else their positions."""
        if self.kind == LIST:
            names = self.words("names") or [str(n + 1) for n in range(len(self._parsed.value))]
            return list(zip(names, map(Node, self._parsed.value), strict=True))
        found: list[tuple[str, Node]] = []
        link = self._parsed
        while link.info.type.value == PAIRS:
            found.append((Node(link.tag).name if link.tag else str(len(found) + 1), Node(link.value[0])))
            link = link.value[1]
        return found

    def members(self) -> dict[str, "Node"]:
        return dict(self.items())

    def values(self) -> np.ndarray:
        """Text as objects with None for NA; anything else as floats with NaN."""
        if self._compact_form:
            return self._expanded()
        stored = self._parsed.value
        if self.kind == TEXT:
            raw = list(stored) if isinstance(stored, _Strings) else [entry.value for entry in stored]
            text = {entry: _decoded(entry) for entry in set(raw)}
            return np.array([text[entry] for entry in raw], object)
        return np.ma.filled(np.ma.asarray(stored).astype(float), np.nan)

    def _expanded(self) -> np.ndarray:
        if self._compact_form.startswith("compact_"):
            count, first, step = self._parsed.value
            return first + step * np.arange(min(count, MAX_ROWS + 1))
        inner = self._wrapped().values()
        if self._compact_form == "deferred_string":
            return np.array([None if np.isnan(value) else f"{value:.15g}" for value in inner], object)
        return inner


def saved_objects(content: bytes) -> dict[str, Node]:
    """What a decompressed R file holds, by name. The one object of an .rds file is named "data"."""
    import rdata

    is_workspace = content.startswith(_WORKSPACE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about parts of functions, which hold no data
        if b"X\n" in content[:7]:
            tree = _parser(content).parse_all()
        else:
            tree = rdata.parser.parse_data(
                content, expand_altrep=False, extension=".rda" if is_workspace else ".rds"
            )
    return Node(tree.object).members() if is_workspace else {"data": Node(tree.object)}
