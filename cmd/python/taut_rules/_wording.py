"""Rewords the command's messages for a caller who has keywords, not flags."""

import re
import shlex

from ._keywords import ALL, SWITCHES

_ALIASES = {"s": "support", "c": "confidence", "o": "output", "f": "format", "if": "if_", "with": "with_"}
_KNOWN = ALL | {"if_", "then", "baskets", "support_only"}

_TOKEN = re.compile(
    r"""
      "(?:[^"\\]|\\.)*"                                        # the user's own text, which stays as it is
    | (?<![\w-])(?:--(?P<long>[a-z][a-z-]*[a-z])|-(?P<short>[scof]))(?![\w-])
      (?P<rest>[ =](?P<value>(?:'[^']*'(?:\\'')?)+|"(?:[^"\\]|\\.)*"|[^\s,;()]*[^\s,;().:?]))?
    | \btaut\ (?P<call>rules|findings|closed|lattice|info|explain|recommend)\b
    """,
    re.VERBOSE,
)

# After a flag, these go on with the sentence. Any other word is the flag's value.
_PROSE = """
    a allows also an and applies are as at both but by can cannot could counts does drops for from gives has have if in is item
    keeps leaves left lists makes may merges must names need needs of on only or reads says set sets shows take takes that
    the to too unless value was when which will with without would
"""


def _literal(name: str, word: str) -> str:
    if re.fullmatch(r"[A-Z]+|\d+(\.\d+)?|\".*\"", word):
        return word
    if name == "header" and word in ("yes", "no"):
        return str(word == "yes")
    return repr(shlex.split(word)[0] if word.startswith("'") and word.endswith("'") and len(word) > 1 else word)


def _replace(match: re.Match[str]) -> str:
    if match["call"]:
        return match["call"] + "()"
    flag = match["long"] or match["short"] or ""
    name = _ALIASES.get(flag, flag.replace("-", "_"))
    if name not in _KNOWN:
        return match[0]
    word, rest = match["value"], match["rest"] or ""
    if name in SWITCHES or name == "support_only":
        return f"{name}=True{_TOKEN.sub(_replace, rest)}"
    if not word or word in _PROSE.split() or re.match("--?[a-z]", word):
        return f"{name}={_TOKEN.sub(_replace, rest)}"
    return f"{name}={_literal(name, word)}"


def reword(message: str) -> str:
    """Turns "try -s 5 or --basis gd" into "try support=5 or basis='gd'"."""
    message = re.sub(r"(?s)( To repeat:) taut .*", lambda m: _repeat(m[1], m[0]), message)
    message = re.sub(r";? see taut help \w+", "", message)
    while (reworded := _TOKEN.sub(_replace, message)) != message:  # A flag that was taken for a value needs another turn.
        message = reworded
    return message


def _repeat(lead: str, line: str) -> str:
    support = re.search(r" (?:-s|--support)[ =](\S+)", line)
    return f"{lead} -s {support[1]}" if support else ""
