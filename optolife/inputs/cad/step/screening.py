"""The text of a STEP file, after the cheap checks that it is one and is whole."""

import gzip
import io
import lzma
import re
import zipfile
import zlib

from optolife.errors import InputError
from optolife.inputs.cad.step import limits
from optolife.inputs.text import decode

EXPORT = "Export the design as STEP (AP203, AP214 or AP242)."
_FOREIGN = (
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself with `git lfs pull`."),
    (rb"(?is)\s*<(!doctype html|html|head|body)", "a web page", "Download the file itself, by its raw link."),
    (rb"\s*<", "XML", EXPORT),
    (rb"[^\n]{72}S[ 0]{6}1", "IGES", EXPORT),
    (rb"\*\*ABCDEFGHIJ|PS\0\0", "a Parasolid file", EXPORT),
    (rb"\xd0\xcf\x11\xe0|(?s:.{4})\0\0\0\x04", "a native CAD file, such as SolidWorks saves", EXPORT),
    (rb"#UGC:|V5_CFV2|SPLMSSTR", "a native CAD file", EXPORT),
    (rb"(?i)\s*solid\b", "an STL file", f"Name it .stl to use it as a mesh. Or else: {EXPORT}"),
    (rb"%PDF", "a PDF", EXPORT),
    (rb"Rar!|7z\xbc\xaf", "an archive", "Unpack it, and name the STEP file inside."),
)
_SCHEMAS = {"AP242": "AP242", "AUTOMOTIVE_DESIGN": "AP214", "AP214": "AP214", "CONFIG": "AP203", "AP203": "AP203"}
_NOT_ASCII = re.compile(rb"'([^'\x80-\xff]*+[\x80-\xff][^']*+)")
_START = re.compile(r"(?:\s|/\*.*?\*/)*+ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)


def step_text(data: bytes) -> str:
    data = _unpacked(data)
    if not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise InputError(f"is empty. {EXPORT}")
    if b"ISO-10303-21" not in data[:100_000].replace(b"\0", b"").upper():
        raise _foreign(data)
    # The numbers around a few names would only mislead the guess of their code page.
    names = b"" if b"\0" in data else b" ".join(_NOT_ASCII.findall(data))
    try:
        text = decode(data, decode(names).encoding if names else None).text
    except InputError:
        # Only names are not ASCII, and parts from several sources may each keep their own code page.
        text = decode(data.removeprefix(b"\xef\xbb\xbf"), "latin-1").text
    if not _START.match(text):
        raise _foreign(data)
    if schema_of(text).startswith("IFC"):
        raise InputError(f"is IFC, a model of a building. {EXPORT}")
    if not re.search(r"END-ISO-10303-21", text[-100_000:], re.IGNORECASE):
        raise InputError("is cut short: it does not end in END-ISO-10303-21. Copy or export it again.")
    if re.search(r"END-ISO-10303-21.*DATA\s*;", text, re.DOTALL):
        raise InputError("holds several STEP files, one after another. Export the whole design as one file.")
    return text


def schema_of(text: str) -> str:
    named = re.search(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)", text[:100_000].upper())
    schema = named[1] if named else "unknown"
    return next((short for word, short in _SCHEMAS.items() if word in schema), schema[:40])


def _foreign(data: bytes) -> InputError:
    start = data[:2_000].removeprefix(b"\xef\xbb\xbf")
    if len(data) == 84 + 50 * int.from_bytes(data[80:84], "little"):
        start = b"solid"
    for pattern, kind, remedy in _FOREIGN:
        if re.match(pattern, start):
            return InputError(f"is {kind}, and not STEP. {remedy}")
    return InputError(f"is not STEP, which starts with ISO-10303-21. {EXPORT}")


def _unpacked(data: bytes) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as packed:
                data = packed.read(limits.MOST_BYTES + 1)
        elif data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(_only_member(archive)) as member:
                data = member.read(limits.MOST_BYTES + 1)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise InputError(
            "is a compressed file that is damaged, cut short or locked. Unpack it, or export it again."
        ) from None
    if len(data) > limits.MOST_BYTES:
        raise InputError(f"expands to over the limit of {limits.MOST_BYTES // 1_000_000} MB. Export fewer parts.")
    return data


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith((".step", ".stp", ".p21")) and not member.filename.startswith("__MACOSX")
    ]
    if len(members) != 1:
        raise InputError(f"is a zip archive of {len(members)} STEP files. Export the whole design as one STEP file.")
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # The other methods expand without bound in one step.
        raise InputError("is a zip archive of an unusual kind. Unpack it, and name the STEP file inside.")
    return members[0]
