"""Completes the B-spline surfaces of an IGES file that lack their parameter limits, as old FREE!ship writes them."""

import re
from itertools import groupby

_SURFACE = b"128"
_HEADER = 10  # the type, two upper indices, two degrees and five flags
_LIMITS = 4
_WIDTH = 64


def with_parameter_limits(data: bytes) -> bytes:
    """The file with the limits that follow from the knots. A file that needs none is returned as it is."""
    lines = data.splitlines()
    places = [place for place, line in enumerate(lines) if line[72:73] == b"P"]
    comma, semicolon = _delimiters(b"".join(line[:72] for line in lines if line[72:73] == b"G"))
    records: dict[bytes, list[bytes]] = {}
    for owner, group in groupby(places, key=lambda place: lines[place][_WIDTH:72].strip().lstrip(b"0")):
        records[owner] = [lines[place][:_WIDTH] for place in group]
    completed = {
        owner: _wrapped(words, comma, semicolon)
        for owner, record in records.items()
        if record[0].split(comma)[0].strip() == _SURFACE
        and (words := _completed(b"".join(record).split(semicolon)[0].split(comma)))
    }
    # A file that has lost lines must not be made to look whole.
    declared = re.search(rb"P *(\d{1,7}) *T[ 0]*1\W*$", data[-400:])
    if (
        not completed
        or not declared
        or not int(declared[1]) <= sum(map(len, records.values())) == len(places)
    ):
        return data
    return b"\n".join(_renumbered(lines, records | completed)) + b"\n"


def _delimiters(header: bytes) -> tuple[bytes, bytes]:
    """Those of parameters and of records, with which the global section starts."""
    found = re.match(rb" *(?:1H(.))?. *(?:1H(.))?", header)
    return (found[1] or b",", found[2] or b";") if found else (b",", b";")


def _completed(words: list[bytes]) -> list[bytes] | None:
    """The parameters of a surface with its limits, or None if it has them or lacks more than them."""
    words = [word.strip() for word in words]
    if len(words) < _HEADER or not all(word.isdigit() and len(word) < 9 for word in words[1:5]):
        return None
    last_u, last_v, degree_u, degree_v = map(int, words[1:5])
    knots_v = _HEADER + last_u + degree_u + 2
    end = knots_v + last_v + degree_v + 2 + 4 * (last_u + 1) * (last_v + 1)
    rest = words[end:]
    is_blank = not any(rest[:_LIMITS])
    # Zeros that are too few for the limits count the entity's associativities and properties.
    is_missing = len(rest) < _LIMITS and set(rest) <= {b"0", b""}
    if len(words) < end or not (is_blank or is_missing):
        return None
    limits = [_HEADER + degree_u, _HEADER + last_u + 1, knots_v + degree_v, knots_v + last_v + 1]
    return [*words[:end], *(words[place] for place in limits), *rest[_LIMITS:]]


def _wrapped(words: list[bytes], comma: bytes, semicolon: bytes) -> list[bytes]:
    rows = [b""]
    for word in words:
        if len(rows[-1]) + len(word) >= _WIDTH:
            rows.append(b"")
        rows[-1] += word + comma
    return [*rows[:-1], rows[-1][:-1] + semicolon]


def _renumbered(lines: list[bytes], records: dict[bytes, list[bytes]]) -> list[bytes]:
    """The file with these records, each keyed by the number of its first line in the directory."""
    directory = [line for line in lines if line[72:73] == b"D"]
    parameters: list[bytes] = []
    for place in range(0, len(directory) - 1, 2):
        owner, (first, second) = b"%d" % (place + 1), directory[place : place + 2]
        rows = records.get(owner, [])
        directory[place] = b"%s%8d%s" % (first[:8], len(parameters) + 1, first[16:])
        directory[place + 1] = b"%s%8d%s" % (second[:24], len(rows), second[32:])
        for row in rows:
            parameters.append(b"%-64s%8sP%7d" % (row, owner, len(parameters) + 1))
    start, header = ([line for line in lines if line[72:73] == section] for section in (b"S", b"G"))
    counts = b"S%7dG%7dD%7dP%7d" % (len(start), len(header), len(directory), len(parameters))
    return [*start, *header, *directory, *parameters, b"%-72sT%7d" % (counts, 1)]
