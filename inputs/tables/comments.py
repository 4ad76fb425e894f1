"""Which lines are comments. The same marks begin names: the sieve `#4`, the plate `#2`, the row `% passing`."""

import re
from itertools import pairwise

_MARK = re.compile(r"\s*(?:#(?![,;\t]|N/A|[A-Z/0]+[!?])|//|%(?![,;\t])|!)+ ?")
_TRAILING = re.compile(r"(?<=[\d,;])\s+# [^\"]*$")
_FIRST_CELL = re.compile(r"\s*(?:#+ ?)?([^,;|\s]*)")
_NUMBER_CELL = re.compile(r"[,;|\s]\"?-?\d")
_NAME = re.compile(r"\s*#(?:[^\W_][\w-]*| \d+)[,;|\s]")
_PERCENT_ROW = re.compile(r"\s*% ?[^\W\d][^,;|\t]*(?:[,;|\t][^,;|\t\d]*)?(?:[,;|\t]+ ?\"?-?\d[^,;|\t]*){3}")
_SIEVE_HEADING = re.compile(r"[^,;|\t]*(?:sieve|mesh|tami[sz]|malla|peneira|ふるい|[筛篩])", re.IGNORECASE)
_US_SIEVES = {4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 100, 120, 140, 170, 200}
_US_SIEVES |= {230, 270, 325, 400}


def uncommented(lines: list[str]) -> list[tuple[str, bool]]:
    """Each line without its mark, and whether it is a comment."""
    names = _named_with_hash(lines)
    bare = []
    for index, line in enumerate(lines):
        mark = _MARK.match(line)
        if mark and index not in names and not _PERCENT_ROW.match(line):
            bare.append((line[mark.end() :].replace('"', ""), True))
        else:
            bare.append((_TRAILING.sub("", line) if "#" in line else line, False))
    return bare


def _named_with_hash(lines: list[str]) -> set[int]:
    """The lines of numbers whose `#` belongs to the first cell, and does not begin a comment."""
    hashed = {
        index
        for index, line in enumerate(lines)
        if "#" in line and _NAME.match(line) and _NUMBER_CELL.search(line.strip()[2:])
    }
    if not hashed:
        return hashed
    plain = {index for index, line in enumerate(lines) if not _MARK.match(line) and _NUMBER_CELL.search(line.strip())}
    first = {index: match[1] for index in sorted(hashed | plain) if (match := _FIRST_CELL.match(lines[index]))}
    numeric = {index for index in plain if re.fullmatch(r"-?[\d.]+|\d+[-/.]\w+[-/.]\d+\S*|\d+:[\d:.]+", first[index])}
    if 2 * len(numeric) <= len(plain):  # a column of names
        in_use = {first[index] for index in plain}
        return {index for index in hashed if first[index] not in in_use and re.search(r"\d", first[index])}
    # Coarse sieves may be plain numbers above the numbered ones. A comment on a reading leaves its column in order.
    sieves = {index for index in hashed if first[index].isdecimal() and int(first[index]) in _US_SIEVES}
    if any(_SIEVE_HEADING.match(line) for line in lines[: min(hashed)]):
        return sieves
    sizes = [float(first[index]) for index in sorted(numeric | sieves) if re.fullmatch(r"\d+\.?\d*", first[index])]
    in_order = len({after > before for before, after in pairwise(sizes)}) < 2
    return sieves if len(sieves) > 1 and sieves == hashed and not in_order else set()
