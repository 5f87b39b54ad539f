"""From a file to its bytes and its text, whatever the encoding and the line ends."""

import codecs
import stat
from collections.abc import Sequence
from pathlib import Path

from fmsenv.errors import InstanceError, quote
from fmsenv.formats.code_pages import SCRIPTS, doubtful_words, guess_code_page
from fmsenv.shop.limits import MAX_FILE_BYTES
from fmsenv.shop.notices import warn

_MARKS = (  # UTF-32's begins with UTF-16's, so it comes first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)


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


def read_text(path: Path, encoding: str | None = None, siblings: Sequence[Path] = ()) -> str:
    """The file's text, with \\n for line ends. Its siblings help to guess a code page.

    A byte-order mark, or sound UTF-8, counts for more than `encoding`, since the files of one
    folder need not come from one program.
    """
    content = read_bytes(path)
    known = _unicode_encoding(content)
    is_sound = known and (known != "utf-8" or not _has_faults(content))
    legacy = [] if is_sound or encoding else [*filter(_is_legacy, map(read_bytes, siblings))]
    if not is_sound and (encoding or legacy):  # a few words in a code page can pass for UTF-8
        known = None
    chosen = known or encoding or guess_code_page(b"\n".join(sorted({content, *legacy})))
    try:
        text = content.decode(chosen)
    except UnicodeError as error:
        text = content[: getattr(error, "start", 0)].decode(chosen, errors="ignore") + "\0"
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InstanceError(
            f"{path}, line {line}: is not text in {encoding or 'a known encoding'}. Save the file "
            "as UTF-8, or name its encoding, as in --encoding cp1252."
        )
    if not (known or encoding):
        warn(
            f"{path}: is not Unicode, and was read as Windows code page {chosen[2:]} "
            f"({SCRIPTS.get(chosen, chosen)}). If {', '.join(map(quote, doubtful_words(text)))} "
            f"looks right, --encoding {chosen} confirms it. If not, name another."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```") and text.rstrip().endswith("\n```"):  # copied from Markdown
        return text[text.index("\n") : text.rindex("```")]
    return text


def _is_legacy(content: bytes) -> bool:
    return _unicode_encoding(content) is None


def _has_faults(content: bytes) -> bool:
    return content.decode(errors="replace").encode() != content


def _unicode_encoding(content: bytes) -> str | None:
    if content.isascii() and b"\0" not in content:
        return "ascii"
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
