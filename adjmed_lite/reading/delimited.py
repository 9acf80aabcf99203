"""Read a text file, such as a CSV: its delimiter, its rows of cells, and its encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..errors import InputError, quoted
from .cells import Row
from .numbers import is_number, triangle_rows
from .options import DELIMITERS, Reading
from .source import SAVE_AS

# ──────────────────────────────
# The delimiter, and the rows of cells.

_END = "\0"  # a last line of our own: it goes missing if a quotation mark is never closed


def text_rows(data: bytes, reading: Reading) -> Iterator[Row]:
    # Old programs pad text with zero bytes and end a file with Ctrl-Z.
    lines = (line.replace("\0", "").replace("\x1a", "") for line in _open_text(data, reading))
    start = list(islice(lines, 200))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', start[0], re.IGNORECASE) if start else None
    if declared:
        start[0] = "\n"
    delimiter = reading.delimiter or (declared[1] if declared else _detect_delimiter(start))
    reading.detected["delimiter"] = delimiter
    note = f"The values are separated by {DELIMITERS.get(delimiter, repr(delimiter))}."
    if not any(delimiter in line for line in start):
        note = "No separator was found. Is there more than one column? Then give delimiter=."
    reading.notes.append(note)
    return _rows(chain(start, lines), delimiter)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    number = 0
    try:
        for number, cells in enumerate(_split(chain(lines, [_END]), delimiter), start=1):
            if cells and _END in cells[-1]:
                if cells[-1].strip() == _END:
                    return
                number -= 1
                break
            yield number, cells
    except (csv.Error, ValueError):  # a cell of over 131,072 characters
        pass
    raise InputError(
        f'Row {number + 1} opens a quotation mark (") that is never closed, or holds an '
        "enormous cell. The file may be cut off. Correct that row, or export the file again."
    )


def _detect_delimiter(lines: list[str]) -> str:
    lines = [line for line in lines if line.strip()]
    lines = lines[: max(5, 200_000 // max(map(len, lines), default=1))]
    one_column = all(re.fullmatch(r"[-+]?[\d.]+(,\d+)?|[^,;|\s]*", x.strip()) for x in lines[1:])
    if lines and one_column and not re.search(r"[,;|\t]", lines[0]):
        return ";" if any("," in line for line in lines) else ","  # any commas are decimal
    scores = {delimiter: _score(lines, delimiter) for delimiter in DELIMITERS}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _score(lines: list[str], delimiter: str) -> float:
    """The right delimiter splits every line, into as many cells each, and leaves no other."""
    try:
        rows = list(_split(lines, delimiter))
    except csv.Error:
        return 0
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0
    cells = [cell for row in split for cell in row[:50] if cell.strip()]
    words = [cell for cell in cells if not is_number(cell)]
    leftovers = sum(bool(re.search(r"[,;|\t]", word)) for word in words) / max(len(cells), 1)
    alike = max(Counter(map(len, split)).values())
    if triangle := triangle_rows(rows):
        alike = triangle
    if delimiter == " ":  # spaces also occur inside values, so they need better evidence
        quoted_words = all('" "' in line for line in lines)
        grid = alike == len(rows) and len(rows[0]) > 2 and not leftovers  # two may be one name
        if (len(words) == len(cells) and not (quoted_words or grid)) or 2 * alike < len(rows):
            return 0
    titles = min(rows.index(split[0]), len(rows) // 2)
    return 1 + (len(split) + alike) / (len(rows) - titles) + (titles == 0) / 4 - leftovers


# ──────────────────────────────
# The encoding: how the characters are stored.

_MARKS = {  # UTF-32 first, as its mark starts with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# What a word may look like in each code page. Statistical detectors go astray on the few short
# words of a data file, so these common pages are tried first, in order.
_SIGNS = "€£¥§©®™°±µ²³·×÷½¼¾ªº´«»‘’‚“”„…•–—‰№\xa0\xad"
_WESTERN = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþßœšž¿¡"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "áâäăąćçčďđéęěíîĺľłńňóôöőŕřśşšţťúüůűýźżžß",
    "mac-roman": _WESTERN,
    "cp1251": "абвгдежзийклмнопрстуфхцчшщъыьэюяёєіїґў",
}
_COMMON_CHARACTERS = {  # two-byte pages, with the first bytes of their everyday characters
    "cp932": range(0x81, 0x99),
    "cp949": [0xA1, 0xA3, *range(0xB0, 0xC9)],
    "gbk": [0xA1, 0xA3, *range(0xB0, 0xD8)],
    "cp950": range(0xA1, 0xC7),
}
_OTHER_PAGES = ["cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp850", "euc_jp"]
_WAY_OUT = "Save the file as 'CSV UTF-8', or name its code page, such as encoding='cp1250'."

# Decoding with errors=STRAY_BYTES reads whatever is not UTF-8 as Windows-1252.
STRAY_BYTES = "adjmed_lite.cp1252"


def _read_as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _read_as_western)


def _open_text(data: bytes, reading: Reading) -> io.TextIOWrapper:
    """The file as a stream of lines, each ending in a plain line feed."""
    encoding = reading.encoding or _unicode_form(data)
    words = [] if encoding and encoding != "utf-8" else _foreign_words(data)
    strays = [word for word in words if _decoded(word, "utf-8") is None]
    mostly_utf8 = 2 * len(strays) <= len(words)
    guessed = encoding is None and not mostly_utf8
    encoding, *rivals = _code_pages(data, words) if guessed else [encoding or "utf-8"]

    errors = STRAY_BYTES if encoding == "utf-8" and mostly_utf8 else "strict"
    codec = "utf-8-sig" if encoding == "utf-8" else encoding
    controls = re.findall(r"[\0-\b\x0e-\x19]", data[:4000].decode(codec, "ignore"))
    if len(controls) - controls.count("\0") > 2 or len(controls) > min(len(data), 4000) / 3:
        raise InputError(f"The file is neither text in {encoding} nor a known format. {SAVE_AS}")
    if not (encoding == "utf-8" and data.isascii()):
        try:
            data.decode(codec)
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if errors == "strict":
                raise InputError(f"Line {line} is not valid {encoding} text. {_WAY_OUT}") from None
            reading.notes.append(
                f"Some letters, the first on line {line}, are not in the UTF-8 encoding of the "
                "rest, and were read as Windows-1252."
            )
    note = f"Read the text as {encoding}."
    if guessed:
        note += _explain_guess(words, encoding, rivals)
    reading.notes.append(note)
    reading.detected["encoding"] = encoding
    return io.TextIOWrapper(io.BytesIO(data), codec, errors)


def _explain_guess(words: list[bytes], encoding: str, rivals: list[str]) -> str:
    note = f" This encoding is a guess, and gives {quoted((w.decode(encoding) for w in words), 3)}"
    for page in rivals:
        if differing := [w.decode(page) for w in words if w.decode(page) != w.decode(encoding)]:
            note += f" (encoding={page!r} would give {differing[0]!r})"
            break
    return f"{note}. If that looks wrong: {_WAY_OUT}"


def _unicode_form(data: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    even, odd = data[0:1000:2], data[1:1000:2]  # in UTF-16, half of each digit's bytes are zero
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _foreign_words(data: bytes) -> list[bytes]:
    """A sample of the distinct words that are not plain ASCII."""
    if data.isascii():
        return []
    lines = islice((line for line in io.BytesIO(data) if not line.isascii()), 2000)
    words = (word for line in lines for word in re.findall(rb"[@-\xff]+", line[:1_000_000]))
    return list(islice(dict.fromkeys(word for word in words if not word.isascii()), 500))


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _code_pages(data: bytes, words: list[bytes]) -> list[str]:
    """The code pages in which the words make sense, the likeliest first."""
    sample = b" ".join(words)
    common = [page for page in (*_ALPHABETS, *_COMMON_CHARACTERS) if _decoded(sample, page)]
    if plausible := [
        page
        for page in common
        if sum(_is_plausible(word.decode(page), page) for word in words) >= 0.9 * len(words)
    ]:
        return plausible
    if "cp1252" in common and len(sample) < 100 and not re.search(rb"[\x80-\xff]{3}", sample):
        return ["cp1252"]  # too little to tell by, and nothing that suggests another script

    from charset_normalizer import from_bytes

    pages = [*common, *_OTHER_PAGES]
    best = from_bytes(sample, cp_isolation=[page.replace("-", "_") for page in pages]).best()
    if best is not None:
        return [codecs.lookup(best.encoding).name]
    raise InputError(f"The file is neither text in a known encoding nor a known format. {_WAY_OUT}")


def _is_plausible(word: str, page: str) -> bool:
    special = [character for character in word if not character.isascii()]
    if page in _COMMON_CHARACTERS:
        codes = [character.encode(page, "replace") for character in special]
        return all(len(code) == 2 and code[0] in _COMMON_CHARACTERS[page] for code in codes)
    if not set("".join(special).lower()) <= set(_ALPHABETS[page] + _SIGNS):
        return False
    for before, character, after in zip(" " + word, word, word[1:] + " ", strict=False):
        if character.isascii():
            continue
        if character.isupper() and before.islower():
            return False
        inside_word = before.isalpha() and after.isalpha()
        if inside_word and not character.isalpha() and character not in "’´·–—×°\xa0\xad":
            return False
    if page == "cp1251":  # Cyrillic words hold no Latin letters
        return not re.search("[a-z][а-я]|[а-я][a-z]", word.lower())
    return len(special) <= 2 or len(special) <= 0.75 * len(word)
