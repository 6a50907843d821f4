"""Rewrites ChordPro's directives, line for line, as the words that any other sheet would use."""

import re

from handrix_core.formats.parse_warnings import ParseWarnings

END_OF_SECTION = "[End of section]"
_DIRECTIVE = re.compile(r"\s*\{\s*(?:meta[:\s]+)?([A-Za-z_]+)(?:-\w+)?(?:[:\s]\s*(.*?))?\s*\}\s*")
_FACTS = {
    "title t": "Title",
    "artist subtitle st": "Artist",
    "composer": "Composer",
    "capo": "Capo",
    "key": "Key",
    "time": "Time",
    "tempo": "Tempo",
    "tuning": "Tuning",
}
_LABELS = {name: label for names, label in _FACTS.items() for name in names.split()}
_SHORT = {"soc": "start_of_chorus", "sov": "start_of_verse", "sob": "start_of_bridge"}
_SHORT |= {"eoc": "end_of_chorus", "eov": "end_of_verse", "eob": "end_of_bridge"}
_COMMENTS = ("comment", "c", "comment_italic", "ci", "comment_box", "cb", "highlight")
_DEFINITION = re.compile(
    r"\[?([^\s:\]]+)\]?:?\s+(?:base-fret\s+([0-9]{1,2})\s+)?frets((?:\s+(?:-1|[0-9]{1,2}|[xXN-]))+)"
)


def without_directives(lines: list[str], warnings: ParseWarnings) -> list[str]:
    found = {
        number: match
        for number, line in enumerate(lines)
        if "{" in line and len(line) < 500 and (match := _DIRECTIVE.fullmatch(line))
    }
    # A lone chord in braces is no directive.
    found = {number: match for number, match in found.items() if not re.fullmatch("[A-H].?", match[1])}
    if not found:
        return lines
    plain = ["" if line.startswith("#") else line for line in lines]
    for number, match in found.items():
        name, value = match[1].lower(), match[2] or ""
        plain[number] = _in_words(_SHORT.get(name, name), value)
        if name == "transpose" and value.strip("+-0"):
            warnings.add(number, 0, "this transposition is not followed; the chords are read as written")
    return plain


def _in_words(name: str, value: str) -> str:
    if name in _LABELS:
        return f"{_LABELS[name]}: {value}" if value else ""
    if name in _COMMENTS:
        return value if "[" in value else f"[{value}]"
    if name == "chorus":
        return "[Repeat chorus]"
    if section := re.fullmatch("(start|end)_of_(chorus|verse|bridge)", name):
        return f"[{section[2]}]" if section[1] == "start" else END_OF_SECTION
    if name in ("define", "chord") and (shape := _DEFINITION.match(value)):
        rise = max(0, int(shape[2] or 1) - 1)
        frets = (str(int(f) and int(f) + rise) if f.isdigit() else "x" for f in shape[3].split())
        return f"{shape[1]} = {','.join(frets)}"
    return ""
