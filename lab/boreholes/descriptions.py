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
# A noun is that of a mere feature after the first of these in its clause, or just before the second.
_BEFORE_FEATURE = re.compile(rf"\b(?:{_FEATURES} of|{_JOINTS}|(?:in)?filled|coated|lined|is|are)\b")
_AFTER_FEATURE = re.compile(
    rf"[- ](?:{_FEATURES}|bound|laminated|(?:in)?filled|coated|lined|smeared|sized?|is|are|"
    rf"(?:on|along|in) (?:\w+ )?(?:{_JOINTS}))\b"
)
_BEFORE_LESSER = re.compile(r"\b(?:with|containing|including|recovered as)\b")
_NEW_CLAUSE = re.compile(r"\. |: | in (?!places)")
_JOINED = re.compile(r"\w+(?: and |/| & )")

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
    is_feature: bool
    """Of a seam, a lens or a joint's filling."""
    is_lesser: bool
    """A feature, or what comes `with` the main soil, or is named in brackets."""


def read_description(description: str) -> Reading:
    """By the main noun, or the softest of several. Silt counts as clay, and firm as soft.

    >>> read_description("Very stiff sandy CLAY. Sand is fine.").kind, read_description("Dense clayey SAND").kind
    ('stiff clay', 'coarse soil')
    """
    text, nouns = description.lower(), _nouns(description)
    first_sentence = text.split(". ")[0]
    strength = _by_strength(first_sentence)
    named = [noun for noun in nouns if noun.start < len(first_sentence) and not noun.is_feature]
    main = _main(nouns, text)
    if strength == "rock" and not any(noun in named for noun in main):
        return Reading("rock", is_sure=True)
    if strength and not main:
        return Reading(_with_stiffness(strength, first_sentence), is_sure=False)
    # Where nothing else marks the main noun, as in "MERCIA MUDSTONE: FIRM RED CLAY", the word of strength does.
    alike = [noun for noun in named if strength and _is_fine(noun.kind) == _is_fine(strength)]
    found = main if not alike or any(noun in alike for noun in main) else alike[:1]
    if not (found := found or nouns[:2]):
        return Reading(None, is_sure=False)
    softest = min(found, key=lambda noun: list(_NOUNS).index(noun.kind))
    doubts = main if _is_fine(softest.kind) else [*main, *named]
    is_sure = bool(main) and all(_is_fine(noun.kind) == _is_fine(softest.kind) for noun in doubts)
    return Reading(_with_stiffness(softest.kind, text[: softest.start]), is_sure)


def _is_fine(kind: Kind) -> bool:
    return kind not in INCOMPRESSIBLE


def _nouns(description: str) -> list[_Noun]:
    """In their order. Those in brackets are lesser ones, unless there are no others."""
    text = description.lower()
    outside = re.sub(r"\([^)]*\)", lambda aside: " " * len(aside[0]), text)
    outside = outside if any(pattern.search(outside) for pattern in _PATTERNS.values()) else text
    matches = [(match, kind) for kind, pattern in _PATTERNS.items() for match in pattern.finditer(text)]
    found: list[_Noun] = []
    for match, kind in sorted(matches, key=lambda each: each[0].start()):
        is_aside = outside[match.start()] == " "
        before = (text if is_aside else outside)[: match.start()]
        clause, sentence = _NEW_CLAUSE.split(before)[-1], before.split(". ")[-1]
        in_capitals = description[match.start() : match.end()].isupper() and not description.isupper()
        # "Firm brown with pockets of orange silty CLAY" is still a clay.
        leads = in_capitals and all(noun.is_lesser for noun in found) and _by_strength(sentence) in (None, kind)
        is_after = _BEFORE_FEATURE.search(clause) or re.search(_JOINTS, sentence)
        is_feature = bool((is_after and not leads) or _AFTER_FEATURE.match(text, match.end()))
        is_lesser = is_feature or is_aside or bool(_BEFORE_LESSER.search(sentence) and not leads)
        found.append(_Noun(match.start(), kind, in_capitals, is_feature, is_lesser))
    return found


def _main(nouns: list[_Noun], text: str) -> list[_Noun]:
    """Those in capitals in the first sentence, or else the first and any that is joined to it."""
    greater = [noun for noun in nouns if not noun.is_lesser]
    capitals = [noun for noun in greater if noun.in_capitals and ". " not in text[: noun.start]]
    if re.search(r"interbedded|interlaminated|alternat", text.split(". ")[0]):
        return [noun for noun in nouns if noun.in_capitals and ". " not in text[: noun.start]] or nouns[:2]
    is_joined = len(greater) > 1 and _JOINED.fullmatch(text, greater[0].start, greater[1].start)
    return capitals or greater[: 2 if is_joined else 1]


def _by_strength(text: str) -> Kind | None:
    """The kind that the first word of strength belongs to."""
    found = {kind: re.search(rf"\b(?:{words})\b(?! \w* ?(?:odou?r|smell))", text) for kind, words in _STRENGTHS.items()}
    places = {kind: match.start() for kind, match in found.items() if match}
    return min(places, key=places.__getitem__, default=None)


def _with_stiffness(kind: Kind, adjectives: str) -> Kind:
    is_stiff = re.search(r"\b(stiff|hard)\b", adjectives) and not re.search(r"\bsoft\b", adjectives)
    return "stiff clay" if kind == "soft clay" and is_stiff else kind
