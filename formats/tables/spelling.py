"""One number, as people and spreadsheets write it.

A number's *dress* is what surrounds its plain text: a currency or percent sign, separators of thousands, brackets.
"""

import re
from dataclasses import dataclass

from rangeclust.problems.exact.numbers import MAX_DIGITS

CURRENCY = r"""(?:
      [A-Z]{0,2} \$                      # $, R$, US$
    | [€£¥₹₩₽₺₪]
    | USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN
    | kr\.? | zł
)"""
_DRESSED = re.compile(
    rf"""
    (?P<sign> [+-]? )                    [ ]?
    (?P<before> {CURRENCY} )?            [ ]?
    (?P<inner_sign> [+-]? )              # as in $-5
    (?P<body> [0-9.,] (?: [0-9.,' ]* [0-9.,] )? )
    (?P<exponent> [eE] [+-]? [0-9]+ )?   [ ]?
    (?P<after> {CURRENCY} | % )?
    (?P<trailing_sign> -? )              # as in 5-
    """,
    re.VERBOSE,
)
_ACCOUNTANTS_NEGATIVE = re.compile(rf"(?P<currency> {CURRENCY} )? [ ]? \( (?P<amount> .* ) \)", re.VERBOSE)
_RATIO = re.compile(r"[+-]? [0-9]+ [ ]? / [ ]? [0-9]+", re.VERBOSE)
_COLUMN_GAP = re.compile(r"[0-9] (?: \t | [ ][ ] ) \s* [0-9]", re.VERBOSE)  # too wide to separate thousands


def _body_pattern(mark: str, separator: str) -> re.Pattern[str]:
    """The digits of a number with this decimal mark, and this separator of thousands besides ' and a space."""
    return re.compile(
        rf"""
        (?: [0-9]*                                       # no groups
          | [1-9] [0-9]? [0-9]?                          # or a first group,
            (?P<separator> [{separator}' ] )
            (?: (?: [0-9]{{3}} (?P=separator) )*         # then groups of three,
              | (?: [0-9]{{2}} (?P=separator) )* )       # or of two, for the Indian lakh and crore,
            [0-9]{{3}}                                   # and a last one
        )
        (?: [{mark}] [0-9]* )?
        """,
        re.VERBOSE,
    )


_BODY_BY_MARK = {".": _body_pattern(".", ","), ",": _body_pattern(",", ".")}

# Full-width, Arabic, Persian, Devanagari, Bengali and Thai digits. NFKC would not do: it reads 10² as 102.
_ZEROS = "０٠۰०০๐"
_TO_ASCII = {ord(zero) + digit: str(digit) for zero in _ZEROS for digit in range(10)}
_TO_ASCII |= {ord(other): plain for other, plain in zip("−–－＋’．，％＄￥", "---+'.,%$¥")}


@dataclass(frozen=True)
class Spelling:
    readings: dict[str, str]  # for each decimal mark that fits, the plain text
    unit: str


def undress(cell: str) -> Spelling | None:
    """What a cell may mean as a number, or None if it is none."""
    if len(cell) > MAX_DIGITS or _COLUMN_GAP.search(cell):
        return None
    text = " ".join(cell.translate(_TO_ASCII).split())
    # Spreadsheets keep a number as text in two ways: ="007" and '007.
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
    if _RATIO.fullmatch(text):
        return Spelling({".": text, ",": text}, "")
    if negative := _ACCOUNTANTS_NEGATIVE.fullmatch(text):
        text = "-" + (negative["currency"] or "") + negative["amount"]
    match = _DRESSED.fullmatch(text)
    if not match:
        return None
    body = match["body"]
    sign = match["sign"] + match["inner_sign"] + match["trailing_sign"]
    has_digits = bool(body.strip(".,' "))
    if not has_digits or len(sign) > 1 or (match["before"] and match["after"]):
        return None
    readings = {}
    for mark, pattern in _BODY_BY_MARK.items():
        if pattern.fullmatch(body):
            digits = re.sub(rf"[^0-9{mark}]", "", body).replace(mark, ".")
            readings[mark] = sign + digits + (match["exponent"] or "")
    return Spelling(readings, match["before"] or match["after"] or "") if readings else None
