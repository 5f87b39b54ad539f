"""A guess at the Windows code page of text that is not Unicode."""

import re

from fmsenv.formats.patterns import pattern

_LATIN_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950"]
# What another code page looks like in the Western one: runs of accents, or signs inside words.
_NOT_WESTERN = pattern(
    r"[^\x00-\x7f]{3}|[A-Za-z][¡-©¯¹¼-¿]+[A-Za-z]|[£¥¯][a-z]|[ƒ\ufffd]|[ˆ‰Œ‹][^\x00-\x7f]"
)
# The bytes of each script's everyday characters. Korean's lie within Chinese's, so it comes first.
_EVERYDAY = {
    "cp932": (rb"[\x81-\x83\x88-\x98][\x40-\xfc]", "Japanese"),
    "cp949": (rb"[\xa1\xb0-\xc8][\xa1-\xfe]", "Korean"),
    "cp936": (rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", "simplified Chinese"),
    "cp950": (rb"[\xa1\xa4-\xc6][\x40-\xfe]", "traditional Chinese"),
}
SCRIPTS = {page: script for page, (_, script) in _EVERYDAY.items()} | {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
}
_MOST_WORDS = 40


def guess_code_page(content: bytes) -> str:
    """Detectors err on a few accents among digits, so the Western page wins where it fits."""
    if not _NOT_WESTERN.search(content.decode("cp1252", errors="replace")):
        return "cp1252"
    words = dict.fromkeys(re.split(rb'[\x00-\x20,;"]+', content[:1_000_000]))
    sample = b" ".join(word for word in words if not word.isascii())
    letters = re.findall(rb"[A-Za-z\x80-\xff]", sample)
    is_latin = sum(map(bytes.isascii, letters)) > 0.55 * len(letters)
    pairs = re.findall(rb"[\x80-\xff].?", sample)
    for page, (everyday, _) in _EVERYDAY.items():
        share = sum(bool(re.fullmatch(everyday, pair)) for pair in pairs) / max(len(pairs), 1)
        if share > 0.9 and (page == "cp932" or not is_latin) and _decodes(content, page):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_LATIN_PAGES if is_latin else _OTHER_PAGES).best()
    return "cp1252" if best is None else best.encoding.replace("gbk", "cp936")


def doubtful_words(text: str) -> list[str]:
    """A word for each letter beyond ASCII, since pages that agree on one differ on the next."""
    words: list[str] = []
    shown: set[str] = set()
    for word in dict.fromkeys(re.findall(r'[^\x00-\x20,;|"]{1,40}', text[:1_000_000])):
        letters = {letter for letter in word if not letter.isascii()}
        if not letters <= shown and len(words) < _MOST_WORDS:
            words.append(word)
            shown |= letters
    return words


def _decodes(content: bytes, page: str) -> bool:
    return "\ufffd" not in content.decode(page, errors="replace")
