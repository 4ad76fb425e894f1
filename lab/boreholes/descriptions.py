"""The kind of ground that a log describes, of the few kinds that matter for settlement."""

import re
from typing import Literal, NamedTuple

Kind = Literal["peat", "soft clay", "stiff clay", "coarse soil", "rock"]
INCOMPRESSIBLE = ("coarse soil", "rock")

# A log names the main soil by a noun, and the others by adjectives: "sandy CLAY". The softest kind is first.
_NOUNS: dict[Kind, str] = {
    "peat": r"peat|泥炭|腐植土|ピート",
    "soft clay": r"clay(?![- ]shale)|silt|topsoil|mud|gyttja|loam|粘土|粘性土|シルト",
    "coarse soil": (
        r"sand|gravel|cobbles|boulders?(?![- ]clay)|concrete|bitmac|(?:tar)?macadam|tarmac|asphalt|hardcore|brick|"
        r"ballast|砂|礫"
    ),
    "rock": (
        r"(?:mud|silt|sand|lime|clay|iron|grit|marl|dolo)stone|(?:bed|mud)?rock|shale|chalk|coal|gr[ae]ywacke|"
        r"conglomerate|breccia|dolomite|gypsum|anhydrite|halite|chert|calcarenite|argillite|basalt|gabbro|dolerite|"
        r"diabase|(?:micro)?granite|(?:grano)?diorite|andesite|rhyolite|dacite|trachyte|syenite|porphyry|pegmatite|"
        r"peridotite|tuff|ignimbrite|gneiss|schist|slate|phyllite|marble|quartzite|psammite|(?:semi)?pelite|hornfels|"
        r"amphibolite|serpentinite|岩"
    ),
}
_PATTERNS = {kind: re.compile(rf"(?<![a-z])(?:{nouns})(?![a-z]|質|混)") for kind, nouns in _NOUNS.items()}

_FEATURES = (
    r"(?:band|seam|parting|lens|pocket|layer|lamina|film|smear|veneer|coating|infill|gouge|vein|trace|fragment|piece|"
    r"clast|inclusion|nodule)(?:e?s|e|ing|tions?)?"
)
_JOINTS = r"joints?|discontinuit(?:y|ies)|fractures?|fissures?|bedding planes?"
# A noun is that of a lesser feature after the first of these words in its sentence, or just before the second.
_BEFORE_FEATURE = re.compile(
    rf"\b(?:{_FEATURES} of|{_JOINTS}|(?:in)?filled|coated|lined|recovered as|with|containing|including|is|are)\b"
)
_AFTER_FEATURE = re.compile(rf"[- ](?:{_FEATURES}|bound|laminated|(?:in)?filled|coated|lined|smeared|sized?|is|are)\b")

# The standards describe the strength of rock, of fine soil and of coarse soil each in words of its own.
_STRENGTHS: dict[Kind, str] = {"rock": "weak|strong", "soft clay": "soft|firm|stiff|hard", "coarse soil": "loose|dense"}


class Reading(NamedTuple):
    """`is_sure` is false where a description names no main soil, or both a fine and a coarse one."""

    kind: Kind | None
    is_sure: bool


class _Noun(NamedTuple):
    start: int
    kind: Kind
    in_capitals: bool
    is_lesser: bool


def read_description(description: str) -> Reading:
    """By the main noun, or the softest of several. Silt counts as clay, and firm as soft.

    >>> read_description("Very stiff sandy CLAY. Sand is fine.").kind, read_description("Dense clayey SAND").kind
    ('stiff clay', 'coarse soil')
    """
    text, nouns = description.lower(), _nouns(description)
    first_sentence = text.split(". ")[0]
    main, strength = _main(nouns, text), _by_strength(first_sentence)
    if strength == "rock" and not any(noun.start < len(first_sentence) for noun in main):
        return Reading("rock", is_sure=True)
    if strength and not main:
        return Reading(_with_stiffness(strength, first_sentence), is_sure=False)
    if not (found := main or nouns[:2]):
        return Reading(None, is_sure=False)
    softest = min(found, key=lambda noun: list(_NOUNS).index(noun.kind))
    is_sure = len({noun.kind in INCOMPRESSIBLE for noun in main}) == 1
    return Reading(_with_stiffness(softest.kind, text[: softest.start]), is_sure)


def _nouns(description: str) -> list[_Noun]:
    """In their order. Those in brackets count only if there are no others."""
    whole = description.lower()
    outside = re.sub(r"\([^)]*\)", lambda aside: " " * len(aside[0]), whole)
    text = outside if any(pattern.search(outside) for pattern in _PATTERNS.values()) else whole
    matches = [(match, kind) for kind, pattern in _PATTERNS.items() for match in pattern.finditer(text)]
    found: list[_Noun] = []
    for match, kind in sorted(matches, key=lambda each: each[0].start()):
        before = text[: match.start()].split(". ")[-1]
        in_capitals = description[match.start() : match.end()].isupper() and not description.isupper()
        # "Firm brown with pockets of orange silty CLAY" is still a clay.
        leads = in_capitals and all(noun.is_lesser for noun in found) and _by_strength(before) in (None, kind)
        is_lesser = (_BEFORE_FEATURE.search(before) and not leads) or _AFTER_FEATURE.match(text, match.end())
        found.append(_Noun(match.start(), kind, in_capitals, bool(is_lesser)))
    return found


def _main(nouns: list[_Noun], text: str) -> list[_Noun]:
    """Those in capitals in the first sentence, or else the first, since not every log has the capitals."""
    greater = [noun for noun in nouns if not noun.is_lesser]
    capitals = [noun for noun in greater if noun.in_capitals and ". " not in text[: noun.start]]
    if re.search(r"interbedded|interlaminated|alternat", text.split(". ")[0]):
        return [noun for noun in nouns if noun.in_capitals and ". " not in text[: noun.start]] or nouns[:2]
    return capitals or greater[:1]


def _by_strength(text: str) -> Kind | None:
    """The kind that the first word of strength belongs to."""
    found = {kind: re.search(rf"\b(?:{words})\b(?! \w* ?(?:odou?r|smell))", text) for kind, words in _STRENGTHS.items()}
    places = {kind: match.start() for kind, match in found.items() if match}
    return min(places, key=places.__getitem__, default=None)


def _with_stiffness(kind: Kind, adjectives: str) -> Kind:
    is_stiff = re.search(r"\b(stiff|hard)\b", adjectives) and not re.search(r"\bsoft\b", adjectives)
    return "stiff clay" if kind == "soft clay" and is_stiff else kind
