"""The cells of an .xlsx file that calamine shows as empty or as 0, although they are not."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

NO_VALUE = "#FORMULA!"
_FORMULA = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"([^<>]*+)>\s*+(<f\b[^<>]*+>(?:[^<]*+</f>)?)?\s*+(?:<v>([^<]*+))?'
)


def hidden_faults(archive: zipfile.ZipFile) -> dict[str, dict[tuple[int, int], str]]:
    """For each sheet, the errors and the formulas without a value, by row and column from 0."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    never_computed = b'fullCalcOnLoad="1"' in book  # XlsxWriter stores 0 for every formula
    faults = {}
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if paths.get(link) in archive.namelist():
            faults[sheet.get("name", "")] = dict(_faults(archive.read(paths[link]), never_computed))
    return faults


def _faults(xml: bytes, never_computed: bool) -> Iterator[tuple[tuple[int, int], str]]:
    if b"<f" not in xml and b't="e"' not in xml:
        return
    never_computed &= not re.search(rb"</f>\s*<v>(?!0<|<)", xml)
    for cell in _FORMULA.finditer(xml):
        letters, row, attributes, formula, value = cell.groups()
        is_error = b't="e"' in attributes
        missing = not value and b't="str"' not in attributes
        if is_error or (formula and (missing or (never_computed and value == b"0"))):
            column = sum(26**k * (code - ord("A") + 1) for k, code in enumerate(letters[::-1]))
            yield (int(row) - 1, column - 1), value.decode() if is_error and value else NO_VALUE
