"""Formats that are not read, known well enough to be named in the refusal."""

import re
from collections.abc import Collection
from pathlib import PurePath

from rangeclust.runtime.errors import InputError

_SAVE = "save the table as CSV or xlsx"
_UNPACK = "unpack it first"

# Each entry: a pattern for the first bytes, what the file is, and the remedy.
_SIGNATURES = [
    (rb"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted Excel file", "save it as .xlsx or .csv"),
    (rb"ARROW1\x00|FEA1\x00", "an Arrow or Feather file", _SAVE),
    (rb"Obj\x01", "an Avro file", _SAVE),
    (rb"SQLite format 3\x00.{52}GPKG", "a GeoPackage", _SAVE),
    (rb"SQLite format 3\x00", "an SQLite database", _SAVE),
    (rb".{8}DUCK.{0,7}\x00", "a DuckDB database", _SAVE),
    (rb"\x00\x01\x00\x00Standard (Jet|ACE) DB", "an Access database", _SAVE),
    (rb"\x00\x00\x27\x0a", "a shapefile", "save its attribute table as CSV"),
    (rb"%PDF-\d", "a PDF document", _SAVE),
    (rb"\{\\rtf", "an RTF document", "save it as plain text"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _SAVE),
    (rb"\x89HDF\r\n", "an HDF5 or NetCDF file", _SAVE),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _SAVE),
    (rb"<stata_dta>", "a Stata file", _SAVE),
    (rb"\$FL[23]@", "an SPSS file", _SAVE),
    (rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]", "an R data file", "save the table with write.csv"),
    (rb"\x80[\x02-\x05]", "a Python pickle", _SAVE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "an image", "to cluster its pixels, use rangeclust segment"),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb"7z\xbc\xaf", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\x00 ]", "a tar archive", _UNPACK),
]
# The same for text, which may begin with a byte-order mark or with space.
_OPENINGS = [
    (rb'\{.*"type"\s*:\s*"Feature(Collection)?"', "GeoJSON", _SAVE),
    (rb'\{.*"type"\s*:\s*"Topology"', "TopoJSON", _SAVE),
    (rb"(?i)<(!doctype html|html|table)[\s>]", "an HTML page", _SAVE),
    (rb"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML file", _SAVE),
    (rb"<\?xml.*<kml[\s>]", "a KML file", _SAVE),
    (rb"(?i)(%[^\n]*+\s*+)*+@relation\s", "an ARFF file", _SAVE),
]
_BINARY_SUFFIXES = {".dbf": "a dBase table", ".dta": "a Stata file", ".sas7bdat": "a SAS file", ".xpt": "a SAS file"}
_ZIP_MEMBERS = [  # a pattern for the name of a member that gives the format away
    (r"xl/workbook\.bin", "a binary Excel (.xlsb) file"),
    (r"content\.xml", "an OpenDocument (.ods) file"),
    (r"word/document\.xml", "a Word document"),
    (r"Index/Document\.iwa", "an Apple Numbers file"),
    (r".*\.shp", "a zipped shapefile"),
]


def refuse_foreign(content: bytes, name: str) -> None:
    """Raise if the content is in a known format that is not read. A name alone never decides."""
    head = content[:2000]
    for pattern, what, remedy in _SIGNATURES:
        if re.match(pattern, head, re.DOTALL):
            raise _not_read(what, remedy)
    for pattern, what, remedy in _OPENINGS:
        if re.match(pattern, head.lstrip(b"\xef\xbb\xbf \t\r\n"), re.DOTALL):
            raise _not_read(what, remedy)
    suffix = PurePath(name).suffix.lower()
    if suffix in _BINARY_SUFFIXES and b"\0" in head:
        raise _not_read(_BINARY_SUFFIXES[suffix], _SAVE)


def refuse_foreign_zip(members: Collection[str]) -> None:
    """The same for the formats that are zip archives, by the names of their members."""
    for pattern, what in _ZIP_MEMBERS:
        if any(re.fullmatch(pattern, member) for member in members):
            raise _not_read(what, _SAVE)


def _not_read(what: str, remedy: str) -> InputError:
    return InputError(f"it is {what}, which is not read: {remedy}")
