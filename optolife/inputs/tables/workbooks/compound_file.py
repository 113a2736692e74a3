"""The container of an XLS workbook, as [MS-CFB] describes it."""

import struct
from collections.abc import Collection, Sequence

SIGNATURE = b"\xd0\xcf\x11\xe0"
_LAST_SECTOR, _ENTRY, _SMALL_SECTOR = 0xFFFFFFFA, 128, 64


def stream(data: bytes, names: Collection[str]) -> bytes | None:
    """The first stream that has one of these lower-case names."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory_at, _, small_below, small_table_at, _, more_at = struct.unpack_from("<6I", data, 48)
    body = data[size:]
    listed = _numbers(data[76:512])
    for _ in range(len(body) // size):
        if more_at > _LAST_SECTOR or not (more := _numbers(body[more_at * size : (more_at + 1) * size])):
            break
        listed, more_at = listed + more[:-1], more[-1]
    table = _numbers(b"".join(body[at * size : (at + 1) * size] for at in listed[: len(body) // size]))
    directory = _chain(body, table, directory_at, size)
    entries = [struct.unpack_from("<64sH50xII", directory, at) for at in range(0, len(directory), _ENTRY)]
    for name, name_length, start, length in entries:
        if name[:name_length].decode("utf-16-le", "ignore").rstrip("\0").lower() in names:
            if length >= small_below:
                return _chain(body, table, start, size)[:length]
            small_table = _numbers(_chain(body, table, small_table_at, size))
            return _chain(_chain(body, table, entries[0][2], size), small_table, start, _SMALL_SECTOR)[:length]
    return None


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(body: bytes, following: Sequence[int], at: int, size: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at <= _LAST_SECTOR and at not in sectors:
        sectors[at], at = body[at * size : (at + 1) * size], following[at]
    return b"".join(sectors.values())
