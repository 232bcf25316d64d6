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

TOTAL = _words(
    """
    total totals subtotal subtotals sum summe gesamt insgesamt zusammen gesamtsumme zwischensumme gesamtergebnis
    totale totales totaux totali subtotale somme somma suma soma totaal subtotaal som totalt summa ialt i_alt yhteensä
    razem ogółem celkem spolu összesen ukupno skupaj kokku toplam jumlah tổng σύνολο итого всего всього разом общо
    合计 总计 小计 合計 総計 小計 總計 総数 計 합계 총계 소계 المجموع الإجمالي कुल รวม
    """
)
# These are often plain names too, so they count only beside a sum.
WHOLE = _words("all overall both world ensemble alle tous toutes todos todas tutti ergebnis result 全国 전체")
MEAN = _words("average avg mean mittelwert durchschnitt moyenne promedio média gemiddelde średnia среднее 平均 평균")
# These count only beside a total or a mean: Max is also a name.
STATISTIC = _words("min max minimum maximum median count n sd std stdev std_dev variance range")

UNITS = _words(
    """
    % ‰ $ € £ mm cm dm m km in ft mi µm μm nm mg g kg t lb lbs oz ml l s ms sec min h hr d days yr years ha m2 km2 m3
    pa hpa kpa mpa bar psi mmhg hz khz v mv a ma w kw mw kwh mwh gwh j kj kcal k c f °c °f ° deg degc db ppm ppb
    eur usd gbp chf percent persons number count anzahl prozent thousands millions
    """
)
