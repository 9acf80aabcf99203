"""Numbers and names as text, the same in every layer."""

import html
import re
import sys
import unicodedata
from collections.abc import Iterable

LINE_WIDTH = 96  # of prose in a console
SPELLED = {
    **{"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "λ": "lambda", "ρ": "rho"},
    **{"→": "->", "−": "-", "–": "-", "×": "x", "±": "+/-", "≥": ">=", "≤": "<=", "√": "sqrt "},
    **{"≈": "~", "“": '"', "”": '"', "’": "'", "·": "-"},
}


def printable(text: str) -> str:
    """The text, with whatever standard output cannot encode spelled out: α as alpha."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def fits(part: str) -> bool:
        return part.encode(encoding, "ignore").decode(encoding, "ignore") == part

    def spell(letter: str) -> str:
        plain = SPELLED.get(letter) or unicodedata.normalize("NFKC", letter)
        return plain.encode(encoding, "backslashreplace").decode(encoding)

    if fits(text):
        return text
    text = text if fits("αβ") else text.replace("αβ", "α*β")
    return "".join(letter if fits(letter) else spell(letter) for letter in text)


def number(value: float) -> str:
    """Four decimals, or three significant digits where that would say too little or much."""
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e4 else f"{value:.3g}"


def p_text(p: float) -> str:
    return f"{p:.4f}" if p >= 1e-4 else f"{p:.1e}" if p > 1e-300 else "< 1e-300"


def listed(items: Iterable[object]) -> str:
    """a, b and c; or "none"."""
    *first, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def escape(text: object) -> str:
    """Text that stays text in a notebook's HTML, where $ and \\ could also start a formula."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(text)))
