"""The words that files use for findings and repairs. They are those of client/importers."""

import re

_FOUND = frozenset("""
    found crack cracked hit detected crackfound cracksfound crackdetected cracknoted crackindication
    indication indicationfound indicationnoted relevantindication defectfound""".split())
_NOTHING = frozenset("""
    nd ndd ndf ndn ncd ncf nff ni nri nad nil none miss nothing negative notdetected nrin nif noind
    crackfree defectfree nothingtoreport uncracked notcracked""".split())

_FLAW = ("(?:cracking|cracks?|indications?|defects?|flaws?|findings?|faults?|damage|discrepancies"
         "|discrepancy|anomalies|anomaly)(?:or|of)?")
_VERB = "found|noted|detected|observed|seen|present|evident|indicated|visible"
# Such as "no evidence of cracks or defects was noted". Each part takes the first word that fits.
_DENIAL = re.compile(
    "(?>nothing|none|no|nil)"
    "(?:evidenceof|signs?of|relevant|recordable|reportable|visible|apparent|detectable)?+"
    f"(?:(?:{_FLAW})++(?:were|was)?(?:{_VERB}|reported|recorded)?|(?:were|was)?(?:{_VERB}))")

_REPAIR_KINDS = {"repair": "REPAIR", "repaired": "REPAIR", "replacement": "REPLACEMENT",
                 "replaced": "REPLACEMENT"}


def folded(text: str) -> str:
    """In lower case, without spaces and ASCII punctuation."""
    return re.sub(r"[^a-z0-9\x80-\U0010ffff]|\xa0", "", text.lower())


def finding_named_by(text: str) -> str | None:
    """Gives "NOTHING_FOUND" or "CRACK_FOUND", or None if the text does not clearly say either."""
    word = folded(text)
    if word in _FOUND:
        return "CRACK_FOUND"
    if word == "ni" and "/" in text:  # "N/I" also stands for "not inspected".
        return None
    return "NOTHING_FOUND" if word in _NOTHING or _DENIAL.fullmatch(word) else None


def repair_named_by(text: str) -> str | None:
    return _REPAIR_KINDS.get(folded(text))
