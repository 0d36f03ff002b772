"""Guesses the Windows code page of text that is not Unicode.

A plan may have one word outside ASCII, which is too little for the usual detectors: they take
"café" for Greek. So each page is charged, in bits, for how unlikely its reading of those words is.
"""

import re
from math import log2
from typing import NamedTuple


class Alphabet(NamedTuple):
    page: str
    letters: str  # those outside ASCII, commonest first
    misfits: str = "$^"  # what the language never writes
    rarity: float = 0  # bits for each word


_VOWEL = "[aeiou]"
LATIN = (
    Alphabet("cp1252", "éèàêçôîâûùïëœ", f"è{_VOWEL}|^è|ê{_VOWEL}|ù.|è$|ê$"),
    Alphabet("cp1252", "üäößé"),
    Alphabet("cp1252", "óíáéñúüºª", "ñ([^aeiouáéíóú]|$)|[ºª]."),
    Alphabet("cp1252", "ãçáéíóõêúâôà", "ã[^oes]|õ[^e]"),
    Alphabet("cp1252", "àèùòìé", "[àèùòì]."),
    Alphabet("cp1252", "åøæäöé", f"[øæ]({_VOWEL}|[áí])|{_VOWEL}[øæ]", 1),
    Alphabet("cp1252", "ðáíþóúæöéý", "^ð|.þ", 5),
    Alphabet("cp1250", "łęąóżśćńź", "^[ęą]", 1),
    Alphabet("cp1250", "íáěéřýčžšůúňťď", "^[ěů]", 1),
    Alphabet("cp1250", "áíčýéžšúľťňôäóď", rarity=2),
    Alphabet("cp1250", "éáöőóíüúű", rarity=1),
    Alphabet("cp1250", "čšćžđ", rarity=2),
    Alphabet("cp1250", "ăîţşâ", rarity=2),
    Alphabet("cp1254", "ıüşçğöİâ", "^ğ", 0.5),
    Alphabet("cp1257", "ėšųįžąūčę", rarity=4),
    Alphabet("cp1257", "āēīšūņļžķģč", rarity=4),
)
OTHERS = (
    Alphabet("cp1251", "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіїєъё", "^[ыьъ]", 1),
    Alphabet("cp1253", "αοτεινρσκπμλυςηάέίόήγδωχθύφβώξζψϊ", "ς.|σ$|^[^άέίόήύώ]{4,}$", 2),
    Alphabet("cp1255", "יוהלרתבמאשנעדקחםפסכגןטצזךףץ", "[ךםןףץ].|.[כמנצ]$", 2),
    Alphabet("cp1256", "اليمونرتبةعدسفهقكأحجصطإشىخثزضءذغئظآؤ", "ة.|ى.", 2),
)
# Two bytes to a character: the page, the codes in everyday use, and the bits that one costs.
WIDE = (
    ("cp932", range(0x8140, 0x9873), 10),
    ("cp949", range(0xB0A1, 0xC8FF), 10.5),
    ("gb18030", range(0xB0A1, 0xD7FA), 11),
    ("cp950", range(0xA440, 0xC67F), 11.5),
)
ASCII_BITS, SYMBOL_BITS, ODD_BITS = 4, 9, 20
SYMBOLS = "–—‘’“”„…€£°×§«»®©·•½¼¾²³µ\xa0、。・（）"  # noqa: RUF001
MOST_WORDS = 300


def likeliest_pages(data: bytes) -> list[str]:
    """Best first. All of them agree on digits and separators."""
    # In the wide pages a character's second byte may be any from "@" up.
    runs = re.findall(rb"[\x40-\xff]+", data[: 2**22])
    words = list(dict.fromkeys(run[:80] for run in runs if not run.isascii()))[:MOST_WORDS]
    pages = dict.fromkeys(each[0] for each in (*LATIN, *OTHERS, *WIDE))
    return sorted(pages, key=lambda page: sum(_bits(word, page) for word in words))


def _bits(word: bytes, page: str) -> float:
    text = word.decode(page, errors="replace")
    for wide, common, bits in WIDE:
        if wide == page:
            touches_latin = len(re.findall("[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text))
            return ODD_BITS / 2 * touches_latin + sum(
                _wide_bits(c, page, common, bits) for c in text
            )
    total = 0.0
    for letters, symbols in re.findall(r"([^\W\d_²³¹¼½¾µ]*)(.?)", text):
        if letters:
            alphabets = (each for each in (*LATIN, *OTHERS) if each.page == page)
            total += min(_word_bits(letters, alphabet) for alphabet in alphabets)
        if symbols:
            total += (
                ASCII_BITS if symbols.isascii() else SYMBOL_BITS if symbols in SYMBOLS else ODD_BITS
            )
    # Only an apostrophe or a dash stands inside a word.
    inside = re.findall(r"[^\W\d][^\w\0-\x7f’–—\xa0][^\W\d]|[a-z][³¹][a-z]", text)  # noqa: RUF001
    return total + ODD_BITS * len(inside)


def _wide_bits(character: str, page: str, common: range, bits: float) -> float:
    if character.isascii():
        return ASCII_BITS
    code = int.from_bytes(character.encode(page, errors="ignore"))
    if code in common and (common.start < 0xB000 or code & 0xFF > 0xA0):
        return bits
    is_narrow_kana = "\uff66" <= character <= "\uff9f"
    return SYMBOL_BITS if is_narrow_kana or character in SYMBOLS else ODD_BITS + ASCII_BITS


def _word_bits(word: str, alphabet: Alphabet) -> float:
    plain = sum(map(str.isascii, word))
    if plain == len(word):
        return ASCII_BITS * plain
    is_latin = alphabet in LATIN
    lower = "".join(c if c in alphabet.letters else c.lower()[0] for c in word)
    ranks = [alphabet.letters.find(c) for c in lower if not c.isascii()]
    # An accent is rarer than a letter of an alphabet that has nothing else.
    bits = sum(ODD_BITS if r < 0 else (5 if is_latin else 2) + 0.8 * log2(r + 1) for r in ranks)
    oddities = (
        (plain == 0 and len(word) > 2 if is_latin else plain > 0)
        + (
            word[1:] not in (word[1:].lower(), word[1:].upper())
            or (word[0].islower() and not word.islower())
        )
        + (re.search(alphabet.misfits, lower) is not None and not word.isupper())
    )
    return (
        alphabet.rarity + bits + ASCII_BITS * plain + ODD_BITS / 2 * oddities + 3 * word.isupper()
    )
