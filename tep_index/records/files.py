"""Bytes and text of a file, within the size limits."""

import bz2
import codecs
import gzip
import hashlib
import io
import lzma
import re
import zlib
from pathlib import Path
from types import ModuleType

from tep_index.errors import InputError, refusal, system_cause
from tep_index.records import wording

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1000
MAX_STATIONS = 500

_PACKERS: dict[bytes, ModuleType] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ\x00": lzma}
_STRAY = re.compile("[\udc80-\udcff]")  # what Python makes of a byte that is not UTF-8
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def over_limit(file: object, limit: int, what: str) -> InputError:
    """``what`` is a key of ``wording.COUNTED``."""
    return refusal(file, wording.OVER_LIMIT.format(limit=limit, what=wording.COUNTED[what]))


def checksum(content: bytes) -> str:
    """SHA-256, as run.json holds it for the inputs and the tables."""
    return hashlib.sha256(content).hexdigest()


def checksum_of_file(path: Path) -> str | None:
    """``None`` if it cannot be read, which is for its reader to report."""
    try:
        return checksum(path.read_bytes()) if path.is_file() else None
    except OSError:
        return None


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(path, wording.IS_A_FOLDER)
        if path.stat().st_size > MAX_FILE_BYTES:
            raise over_limit(path, MAX_FILE_BYTES, "bytes")
        with path.open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise refusal(path, wording.UNREADABLE.format(cause=system_cause(error))) from error
    if len(content) > MAX_FILE_BYTES:  # a pipe has no size until it is read
        raise over_limit(path, MAX_FILE_BYTES, "bytes")
    return content


def unpack(content: bytes, file: str) -> bytes:
    """Undo gzip, bzip2 or xz compression, if there is any."""
    for magic, packer in _PACKERS.items():
        if content.startswith(magic):
            try:
                content = packer.open(io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise refusal(file, wording.DAMAGED_ARCHIVE) from error
            if len(content) > MAX_UNPACKED_BYTES:
                raise over_limit(file, MAX_UNPACKED_BYTES, "bytes once decompressed")
            break
    return content


def start_of(path: Path, size: int) -> bytes:
    """The first bytes of a file, decompressed; none if it cannot be read."""
    try:
        with path.open("rb") as stream:
            start = stream.read(size)
        for magic, packer in _PACKERS.items():
            if start.startswith(magic):
                with packer.open(path) as stream:
                    return stream.read(size)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        return b""
    return start


def decode(content: bytes, file: str, legacy: str | None = None) -> str:
    """Text in UTF-8, UTF-16 or, failing those, the ``legacy`` encoding (Windows-1252 by default)."""
    head = content[:400]
    encodings = [name for mark, name in _MARKS.items() if content.startswith(mark)][:1]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    if not encodings and not content.isascii():
        content = _without_strays(content)
    for encoding in encodings or ["utf-8", legacy or "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        except LookupError as error:
            raise refusal(file, wording.NO_SUCH_ENCODING.format(name=legacy)) from error
        if "\x00" in text:
            raise refusal(file, wording.NOT_TEXT)
        return text.lstrip("\ufeff").rstrip("\x1a")
    raise refusal(file, wording.UNKNOWN_ENCODING)


def _without_strays(content: bytes) -> bytes:
    """Text that is mostly UTF-8 can hold a few Windows-1252 bytes, from a row that another program added."""
    text = content.decode("utf-8", "surrogateescape")
    n_strays = len(_STRAY.findall(text))
    if not 0 < n_strays < len(re.findall("[\xa0-\u2fff]", text)):
        return content
    return _STRAY.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text
    ).encode()


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them; ``str.splitlines`` also breaks at other control characters."""
    return re.split(r"\r\n|\r|\n", text)


def files_beside(path: Path) -> list[Path]:
    """The other files that belong to a shapefile or to a GeoPackage."""
    endings = {".shp": (".prj", ".shx", ".PRJ", ".SHX"), ".gpkg": (f"{path.suffix}-wal",)}
    beside = [path.with_suffix(ending) for ending in endings.get(path.suffix.lower(), ())]
    return [file for file in beside if file.is_file()]
