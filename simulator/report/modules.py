"""The pages' scripts, which are ES modules. A module is named by its path from the top of the project."""

import base64
import hashlib
import posixpath
import re
from graphlib import TopologicalSorter
from importlib.resources import files

# The only forms that the project writes. `export let` is not among them, since joining copies each value.
_IMPORT = re.compile(r'^import \{([\w\s,]*)\} from "(\.[^"]+)";$|^import "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|(?:async )?function\*?) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def modules_of(entry: str) -> dict[str, str]:
    """By name, the text of this module and of all that it needs, each after those that it imports.

    Modules that import each other raise a `CycleError`.
    """
    texts, order, unread = dict[str, str](), TopologicalSorter[str](), [entry]
    while unread:
        if (name := unread.pop()) not in texts:
            texts[name] = _text_of(name)
            imported = [_imported_by(name, match) for match in _IMPORT.finditer(texts[name])]
            order.add(name, *imported)
            unread += imported
    return {name: texts[name] for name in order.static_order()}


def joined(entry: str) -> str:
    """One script that does what this module does, for a page that is one file."""
    parts = (_in_own_scope(name, text) for name, text in modules_of(entry).items())
    return "\n".join(['"use strict";', "{", "const modules = {};", *parts, "}"])


def hash_source(script: str) -> str:
    """How a content security policy allows this script in a page."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _in_own_scope(name: str, text: str) -> str:
    def taken(match: re.Match[str]) -> str:
        return f'const {{{match[1]}}} = modules["{_imported_by(name, match)}"];' if match[2] else ""

    body = _EXPORT.sub("", _IMPORT.sub(taken, text))
    if other := _OTHER_FORM.search(body):
        raise ValueError(f"{name} cannot be joined, as it has: {other[0]}")
    return f'modules["{name}"] = (() => {{\n{body}\nreturn {{{", ".join(_EXPORT.findall(text))}}};\n}})();'


def _imported_by(name: str, match: re.Match[str]) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2] or match[3]))


def _text_of(name: str) -> str:
    package, *path = name.split("/")
    return files(package).joinpath(*path).read_text(encoding="utf-8")
