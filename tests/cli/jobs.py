"""These are small jobs, one of each kind."""
import struct
import zlib

from program import AT_POINTS, ROUND, setting

GRID = 'sweep={key="wire.offset_x.sigma", start="4 um", stop="16 um", points=5}'
FRAME = struct.Struct("QQ")


def job(command, cables):
    samples = {"run": cables, "sweep": cables // 5, "sensitivity": cables // 13}[command]
    some_impossible = 'shield.slot_width={mean="60 um", sigma="20 um"}'
    return [command, ROUND, "--samples", samples, "--quiet",
            *setting("frequency.points=21", AT_POINTS, GRID, some_impossible)]


def records_of(saved):
    """Returns the signature of a checkpoint, a shard or a file of field solves, and its records."""
    signature, _, rest = saved.partition(b"\n")
    records = []
    while rest:
        size, _ = FRAME.unpack_from(rest)
        records.append(rest[FRAME.size:FRAME.size + size])
        rest = rest[FRAME.size + size:]
    return signature + b"\n", records


def of_another_version(saved):
    """Returns the file with the first letter of its first record changed, and that record's checksum to match."""
    signature, (first, *others) = records_of(saved)
    return signature + b"".join(FRAME.pack(len(record), zlib.crc32(record, 0x7477696e)) + record
                                for record in [b"9" + first[1:], *others])
