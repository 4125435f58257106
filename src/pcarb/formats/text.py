"""Bytes to text and back: the one place that opens users' files."""

import codecs
import gzip
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
TOO_BIG = f"the file holds more than the limit of {MAX_FILE_BYTES >> 20:,} MiB"


def at_line(line: int, cause: object) -> InputError:
    return InputError(f"line {line}: {cause}")


@contextmanager
def errors_naming(path: PathLike) -> Iterator[None]:
    """Put a file's name before any input error, or error of the system."""
    try:
        with system_errors():
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@contextmanager
def system_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower()) from None


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path))


def read_bytes(path: PathLike) -> bytes:
    """A file's content, unzipped if it is gzipped."""
    if Path(path).stat().st_size > MAX_FILE_BYTES:
        raise InputError(TOO_BIG)
    data = Path(path).read_bytes()
    return _unzip(path) if data.startswith(b"\x1f\x8b") else data


def decode(data: bytes) -> str:
    """As text with LF line ends."""
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise at_line(text.count("\n", 0, text.index("\0")) + 1, "this is not a text file")
    if not text or text.isspace():
        raise at_line(1, "the file is empty")
    return text


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Give a scratch path that becomes `path` in one step, if the block succeeds."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{uuid4().hex}.part")
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str | bytes) -> None:
    """Write text as UTF-8, gzipped if the name ends in .gz, whole or not at all."""
    data = text if isinstance(text, bytes) else text.encode(errors="backslashreplace")
    with errors_naming(path), replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(data, mtime=0) if str(path).endswith(".gz") else data)


def printable(name: object) -> str:
    """For a terminal, where a control character would act and not show."""
    return str(name) if str(name).isprintable() else repr(name)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def _unzip(path: PathLike) -> bytes:
    try:
        with gzip.open(path) as stream:
            # Measure first: a small archive can hold more than fits in memory.
            stream.seek(MAX_FILE_BYTES)
            if stream.read(1):
                raise InputError(TOO_BIG)
            stream.seek(0)
            return stream.read()
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data is truncated or damaged ({error})") from None


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Windows-1252 is Latin-1 with letters and punctuation where that has control codes.
    # What is valid UTF-8 is hardly anything else, whatever an XML file once declared.
    declared = [match[1].decode()] if (match := _DECLARED.match(data)) else []
    for candidate in [encoding] if encoding else ["utf-8", *declared, "cp1252", "latin-1"]:
        try:
            return data.decode(candidate)
        except LookupError:
            raise at_line(1, f"the file declares the unknown encoding {candidate!r}") from None
        except UnicodeDecodeError as error:
            fault = error
    line = data.count(b"\n", 0, fault.start) + 1
    raise at_line(line, f"the text starts as {encoding} but is damaged ({fault.reason})")
