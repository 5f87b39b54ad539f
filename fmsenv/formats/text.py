"""From a file to its bytes and its text, whatever the encoding and the line ends."""

import codecs
import re
import stat
from collections.abc import Sequence
from pathlib import Path

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.draft import warn
from fmsenv.limits import MAX_FILE_BYTES

_MARKS = (  # UTF-32's begins with UTF-16's, so it comes first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_LATIN_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950"]
# What another code page looks like in the Western one: runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][¡-©¯¹¼-¿]+[A-Za-z]|[£¥¯][a-z]|[ƒ\ufffd]")


def read_bytes(path: Path) -> bytes:
    """The content of an ordinary file that is within the size limit."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # opening a pipe or a device can wait forever
            raise InstanceError(f"{path}: is a folder, a pipe or a device. Name an ordinary file.")
        if status.st_size > MAX_FILE_BYTES:
            raise InstanceError(
                f"{path}: {status.st_size:,} bytes are more than the limit of "
                f"{MAX_FILE_BYTES >> 20} MB a file."
            )
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES)
    except OSError as error:
        raise InstanceError(f"{path}: cannot be read: {error.strerror}.") from None


def read_text(path: Path) -> str:
    return read_texts([path])[0]


def read_texts(paths: Sequence[Path]) -> list[str]:
    """The files' texts, with \\n for line ends. They share one guess at a code page."""
    contents = [read_bytes(path) for path in paths]
    encodings = [_unicode_encoding(content) for content in contents]
    legacy = [i for i, encoding in enumerate(encodings) if encoding is None]
    code_page = _code_page(b"\n".join(contents[i] for i in legacy)) if legacy else ""
    texts = []
    for path, content, encoding in zip(paths, contents, encodings, strict=True):
        try:
            text = content.decode(encoding or code_page)
        except UnicodeDecodeError as error:
            text = content[: error.start].decode(encoding or code_page, errors="ignore") + "\0"
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InstanceError(
                f"{path}, line {line}: is not text in a known encoding. Save the file as UTF-8."
            )
        if encoding is None and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w*", text)):
            warn(
                f"{path}: is not Unicode, and was read as Windows code page {code_page[2:]}. "
                f"If {quote(word[0])} looks wrong, save the file as UTF-8."
            )
        texts.append(text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"))
    return texts


def _unicode_encoding(content: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", errors="replace")
    faults = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - faults
    return "utf-8" if faults <= sound / 2 else None  # a few faults are damage, not a code page


def _code_page(content: bytes) -> str:
    """Detectors err on a few accents among digits, so the Western page wins where it fits."""
    if not _NOT_WESTERN.search(content.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = dict.fromkeys(re.split(rb'[\x00-\x20,;"]+', content[:1_000_000]))
    sample = b" ".join(word for word in words if not word.isascii())
    letters = re.findall(rb"[A-Za-z\x80-\xff]", sample)
    is_latin = sum(map(bytes.isascii, letters)) > 0.55 * len(letters)
    best = from_bytes(sample, cp_isolation=_LATIN_PAGES if is_latin else _OTHER_PAGES).best()
    return "cp1252" if best is None else best.encoding.replace("gbk", "cp936")
