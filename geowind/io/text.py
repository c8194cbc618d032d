"""Find, unpack and decode text files."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

import numpy as np

from geowind.errors import GeowindError, did_you_mean

MAX_BYTES = 50_000_000
#: The endings of a table that is plain text.
TEXT_SUFFIXES = ("", ".csv", ".tsv", ".txt", ".dat")

_GZIP = b"\x1f\x8b"
_BYTES_AT_ONCE = 2**18  # few enough to stay in the processor's cache
_FALLBACK = "Windows-1252"
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path, error: type[GeowindError]) -> None:
    """Raise `error` unless `path` is a file, offering a neighbour of similar name."""
    if path.is_file():
        return
    if path.is_dir():
        raise error(path, "this is a folder, not a file", "Name a file inside it.")
    neighbours = [p.name for p in path.parent.glob("*")] if path.parent.is_dir() else []
    raise error(
        path,
        "file not found",
        did_you_mean(path.name, neighbours, cutoff=0.8)
        + "Check the path; those in a project file are relative to that file.",
    )


def refuse_empty(path: Path, error: type[GeowindError]) -> None:
    """A failed download or copy leaves such a file, whatever its format."""
    if path.is_file() and not path.stat().st_size:
        raise error(path, "the file is empty (0 bytes)", "Export or copy it again.")


def suffix_of(path: Path) -> str:
    """The suffix in lower case, behind any .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def too_large(path: Path, error: type[GeowindError], limit: int) -> GeowindError:
    return error(
        path,
        f"unpacked, it goes over the limit of {limit // 10**6} MB",
        "Check the path, or export fewer columns or a shorter period.",
    )


def read_bytes(path: Path, error: type[GeowindError], limit: int = MAX_BYTES) -> bytes:
    """A file's content, unpacked if it is gzip. No more than the limit is ever unpacked."""
    require_file(path, error)
    if path.stat().st_size > limit:
        raise too_large(path, error, limit)
    try:
        data = path.read_bytes()
        if data.startswith(_GZIP):
            data = _unpacked(path, error, limit)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise error(path, "the gzip file is damaged or cut short", "Copy it again.") from None
    except OSError as fault:
        raise error(path, f"cannot read it ({fault.strerror})", "Check its permissions.") from None
    return data


def _unpacked(path: Path, error: type[GeowindError], limit: int) -> bytes:
    with gzip.open(path) as file:
        data = file.read(min(limit, MAX_BYTES))
        # The rest is measured before it is kept, so that a refusal needs little memory.
        size = file.seek(limit + 1)
        if size > limit:
            raise too_large(path, error, limit)
        if size > len(data):
            file.seek(0)
            data = file.read()
    return data


def decode(
    data: bytes, path: Path, error: type[GeowindError], stated_encoding: str | None = None
) -> tuple[str, str]:
    """The text with plain line ends, and the encoding that it was read in."""
    encoding = stated_encoding or _detect_encoding(data)
    if encoding == "utf-8":
        # Decoded with its byte order mark, plain English text would take twice the memory and time.
        data = _without_windows_line_ends(data.removeprefix(codecs.BOM_UTF8))
    try:
        text = data.decode(encoding)
    except UnicodeError:
        if stated_encoding:
            raise error(path, f"it is not {encoding} text", "Correct the encoding.") from None
        encoding = _FALLBACK
        text = data.decode(encoding, errors="replace")
    # Loggers pad a file's end with zeros, and DOS ends it with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise error(path, "this is not a text file", "Export it as CSV or other plain text.")
    if "\r" not in text:
        return text, encoding
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    return newlines.decode(text, final=True), encoding


def count_bytes(data: bytes, pattern: bytes) -> int:
    """How often a byte or a pair of bytes occurs. It is several times as fast as `bytes.count`.

    >>> count_bytes(b"a, b, c", b", ")
    2
    """
    codes = np.frombuffer(data, np.uint8)
    count = 0
    for start in range(0, codes.size, _BYTES_AT_ONCE):
        block = codes[start : start + _BYTES_AT_ONCE + len(pattern) - 1]
        is_match = block == pattern[0]
        if len(pattern) == 2:
            is_match = is_match[:-1] & (block[1:] == pattern[1])
        count += int(np.count_nonzero(is_match))
    return count


def _without_windows_line_ends(data: bytes) -> bytes:
    """Deleting one byte is much faster than replacing a pair, if every CR has its LF."""
    without_returns = data.replace(b"\r", b"")
    return_count = len(data) - len(without_returns)
    if return_count and return_count == count_bytes(data, b"\r\n"):
        return without_returns
    return data


def _detect_encoding(data: bytes) -> str:
    for byte_order_mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(byte_order_mark):
            return encoding
    start = data[:4096]
    if start.count(0) > len(start) / 4:  # UTF-16 without its mark
        is_little_endian = start[1::2].count(0) > start[::2].count(0)
        return "utf-16-le" if is_little_endian else "utf-16-be"
    return "utf-8"


def read_text(path: Path, error: type[GeowindError]) -> tuple[str, list[str]]:
    """A file's text, and a warning if its encoding had to be assumed."""
    text, encoding = decode(read_bytes(path, error), path, error)
    return text, encoding_warnings(path, encoding)


def encoding_warnings(path: Path, encoding: str) -> list[str]:
    if encoding != _FALLBACK:
        return []
    return [
        f"{path}: not UTF-8, so it was read as {encoding}. If names look wrong, save it as UTF-8."
    ]


def encoding_name(encoding: str) -> str:
    return encoding.replace("utf", "UTF")


def empty_file_error(path: Path, error: type[GeowindError]) -> GeowindError:
    cause = "the file is empty" + (" (0 bytes)" if path.stat().st_size == 0 else "")
    return error(path, cause, "Export or copy it again.")
