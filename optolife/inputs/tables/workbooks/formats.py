"""Which kind of workbook a file is, by its content: exporters give any of them any extension."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from optolife.errors import InputError
from optolife.inputs.tables.cells import Line
from optolife.inputs.tables.workbooks import ods, xls, xlsx
from optolife.inputs.tables.workbooks.grid import Worksheet

MAX_UNPACKED_BYTES = 100_000_000
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SAVE = "Save it again as XLSX or CSV."


def worksheets(data: bytes) -> list[Worksheet] | None:
    """None if it is plain text."""
    head = data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    with _refusing_damage():
        if data.startswith(b"PK\x03\x04"):
            return _zipped(data)
        if data.startswith(_COMPOUND_FILE):
            return xls.worksheets(data)
        if head.startswith(b"<") and b"<office:document" in head:
            return ods.worksheets(data)
    if re.match(rb"<(\?xml|!doctype|html|table|meta|workbook)|MIME-Version", head, re.IGNORECASE):
        raise InputError(f"it is a web page or XML, whatever its name says. Open it in a spreadsheet. {_SAVE}")
    if re.match(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00", data):
        raise InputError(f"it is in a format from before Excel 5. {_SAVE}")
    return None


def lines(sheet: Worksheet) -> Iterator[Line]:
    with _refusing_damage():
        grid = sheet.load()
    yield from grid.lines()


def _zipped(data: bytes) -> list[Worksheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB. Copy the table to its own file.")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(f"it is a binary XLSB workbook, which is not read. {_SAVE}")
    return ods.worksheets(archive.read("content.xml")) if "content.xml" in archive.namelist() else xlsx.worksheets(data)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    # The libraries raise many unrelated types on a damaged file, and calamine's panics are not even an Exception.
    except BaseException:
        raise InputError(f"it is damaged, has a password, or is not an XLSX, XLS or ODS workbook. {_SAVE}") from None
