"""Which encoding a text is in.

A statistical guess fails on a table that is nearly all digits. So each language's encodings are tried, and one gains
for the listed words that it yields, and loses for characters that its writers would seldom use.
"""

import codecs
import re
from functools import cache

from .vocabulary import languages, with_any_ending

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In order of preference, where the text gives no reason to choose.
_USUAL = ("cp1252", "cp932", "gb18030", "cp950", "cp949", "cp1251")
# The two bytes of an everyday character, by the blocks of each national standard: signs, kana, and first-level letters.
_EVERYDAY = {
    "cp932": rb"[\x81-\x83\x87-\x98].",
    "euc_jp": rb"[\xa1-\xa6\xb0-\xcf][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6].",
    "cp949": rb"[\xa1-\xa3\xa5\xa7\xb0-\xc8][\xa1-\xfe]",
}
_SELDOM = {
    "cp1252": r"[ƒ‚†‡ˆ‹›˜¢¤¥¦¨¬¯¶¸ÐÞðþ÷]|(?<=\w)[‘“„¡¿ŒŠŽ]|[‰•™](?=[A-Za-z])|(?<=[a-z])[À-ÖØ-Þ]"
    r"|(?![ß-ÿ]{2}[a-z]|(?<=[a-z])[ß-ÿ]{2}(?![¡-ÿ])|Ç[ÃÕ]|[ÄÖÜ]ß)(?<![¡-ÿ])[¡-ÿ]{2,}",
    "cp1251": r"[^\x00-\x7fА-яЁё№°±µ·«»–—\xa0]|(?<=[A-Za-z])[А-я]+|[А-я]+(?=[A-Za-z])|[а-я][А-Я]|[А-Я]{2}[а-я]",
}
_SAMPLE = 20_000  # bytes of the lines that are not plain ASCII


def likely_encodings(data: bytes) -> list[str]:
    """The likeliest encoding, and after it any that fit as well."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    head = data[:4000]
    if head.count(0) > len(head) / 8:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    if _decodes(data, "utf-8"):
        return ["utf-8"]
    if found := _best_code_pages(data):
        return found
    if _decodes(data, "cp1252") and not re.search(r"[À-ÿ]{4}", data.decode("cp1252")):
        return ["cp1252", "another code page"]
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return [best.encoding, "another code page"] if best else ["utf-8"]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _best_code_pages(data: bytes) -> list[str]:
    """The encodings that read the data best: several if they read it equally well, none if all give nonsense."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    listed = [encoding for language in languages() for encoding in language.encodings]
    scores = {}
    for encoding in dict.fromkeys([*_USUAL, *listed]):
        if not _decodes(data, encoding):
            continue
        text = sample.decode(encoding, errors="ignore")
        known, seldom = "".join(_known_words(encoding).findall(text.lower())), _seldom_used(text, encoding)
        seldom = "".join(letter for letter in seldom if letter not in known)
        scores[encoding] = _share(known, text) - _share(seldom, text)
    best = max(scores.values(), default=-1.0)
    found = [encoding for encoding, score in scores.items() if score == best > -0.5]
    return found[:1] if "cp1252" in found else found  # another script does not read as good Western text by chance


def _share(part: str, text: str) -> float:
    """The part's share of the text's characters beyond ASCII."""
    return sum(not letter.isascii() for letter in part) / max(1, sum(not letter.isascii() for letter in text))


@cache
def _known_words(encoding: str) -> re.Pattern[str]:
    lists = [language for language in languages() if encoding in language.encodings]
    entries = [entry for language in lists for entry in (*language.words.values(), *language.units.values())]
    known = sorted({word.lower() for entry in entries for word in entry if not word.isascii()}, key=len, reverse=True)
    if encoding in _EVERYDAY:
        # An accent or a quotation mark and the letter after it may pass for one character, but the word then goes on.
        return re.compile("|".join(re.escape(word) + ("(?![a-z])" if len(word) == 1 else "") for word in known))
    return re.compile("|".join(with_any_ending(word) for word in known if len(word) > 1))


def _seldom_used(text: str, encoding: str) -> str:
    if encoding not in _EVERYDAY:
        return "".join(re.findall(_SELDOM.get(encoding, "(?!)"), text))
    everyday = re.compile(_EVERYDAY[encoding], re.DOTALL)
    rare = [letter for letter in text if not everyday.fullmatch(letter.encode(encoding, errors="replace"))]
    return "".join(rare + re.findall(r"(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-z]{2})", text))
