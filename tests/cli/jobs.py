"""One small job of each kind."""
import struct
import zlib

from program import ROUND, setting

GRID = 'sweep={key="wire.offset_x.sigma", start="4 um", stop="16 um", points=5}'


def job(command, cables):
    samples = {"run": cables, "sweep": cables // 5, "sensitivity": cables // 13}[command]
    some_impossible = 'shield.slot_width={mean="60 um", sigma="20 um"}'
    return [command, ROUND, "--samples", samples, "--quiet", *setting("frequency.points=21", GRID, some_impossible)]


def of_another_version(saved):
    """A checkpoint or a shard with the first letter of its first record changed, and that record's checksum to match."""
    frame = saved.index(b"\n") + 1
    (size,) = struct.unpack_from("Q", saved, frame)
    record = b"9" + saved[frame + 17:frame + 16 + size]
    return saved[:frame] + struct.pack("QQ", size, zlib.crc32(record, 0x7477696e)) + record + saved[frame + 16 + size:]
