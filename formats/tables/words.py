"""Words that hint at what a cell is for. No list is complete, so each rule that uses one has other evidence too.

Entries are in lower case and without a final full stop, except where a comment says otherwise.
"""


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


# These keep their full stops.
MISSING = _words(
    """
    na n/a n.a. nan nat null none nil missing <na> \\n unknown tbd n.d. k.a. n.v.t. s.o. ? - – — -- --- . .. ... …
    #n/a #div/0! #value! #ref! #num! #name? #null! #nv #n/d #wert!
    * ** *** ***** (na) [c] [x] [z] [u] [w]
    """
) | {""}
WITHHELD = _words("(D) (S) (X) (Z) (L) (H) (N) (T)")  # by US agencies; in lower case, they are units

# What a laboratory or a survey writes in place of a number.
NO_READING = _words(
    """
    nd n.d bd bdl b.d.l bld blq bloq lod loq mdl trace tr n.n n.b not_detected below_lod below_detection
    below_detection_limit undetected undetectable neg pending invalid suppressed
    withheld confidential redacted refused no_data not_available not_measured not_applicable dnf dns dnq dsq tntc
    absent not_recorded not_reported no_answer no_response no_reading fehlt
    """
)

FAULTS = _words("ERR ERROR FAIL FAILED OVER")  # of instruments; in lower case, they are titles

# Titles of a column of names.
NAME_TITLES = _words(
    """
    id name node label state country city region county item date key
    nom nombre naam navn namn nimi nazwa имя название 名称 名前 姓名
    land pays país pais paese kraj страна stadt ville ciudad città gemeinde commune municipio datum fecha
    """
)

# Words in the title of a column of numbers that only tell the rows apart.
ID_WORDS = _words(
    """
    id ids no nr n° nº № # idx index row key rank ranking position pos place code fips geoid zip plz postcode year bib
    serial sample subject patient participant rang platz jahr année año anno ano rango puesto código codigo codice
    nummer numéro número numero probe lp номер 序号 编号 番号
    """
)

UNITS = _words(
    """
    % ‰ $ € £ mm cm dm m km in ft mi µm μm nm mg g kg t lb lbs oz ml l s ms sec min h hr d days yr years ha m2 km2 m3
    pa hpa kpa mpa bar psi mmhg hz khz v mv a ma w kw mw kwh mwh gwh j kj kcal k c f °c °f ° deg degc db ppm ppb
    eur usd gbp chf percent persons number count anzahl prozent thousands millions
    """
)
