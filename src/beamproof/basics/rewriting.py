"""Write a YAML document anew, with the comments of its earlier versions."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import yaml
from ruamel.yaml import YAML, YAMLError

from beamproof.basics.documents import Document
from beamproof.basics.errors import InputError


def rewritten(earlier: Sequence[str], document: Document) -> str:
    """The first of the earlier texts, changed only where the document differs. Any comment that has lost its line,
    or is of another text, stands at the top."""
    text = document.as_yaml()
    with suppress(YAMLError, InputError, TypeError):  # such as a file in braces, or with references between its keys
        edited = _edited(earlier[0], document)
        text = edited if document.parsed(edited, "") == document else text
    kept = _comments(text)
    return "".join(f"{line}\n" for old in earlier for line in _comments(old) if line not in kept) + text


def _edited(text: str, document: Document) -> str:
    """Key by key, so that one which is as it was keeps its very lines."""
    old, new = document.parsed(text, "").content(), document.content()
    head, parts = _by_key(text)
    editor = YAML()
    editor.preserve_quotes, editor.width = True, 4096
    for key in new:
        if key not in parts or old.get(key) != new[key]:
            node = editor.load(parts[key]) if key in parts else {key: None}
            node[key] = _changed(node[key], old.get(key), new[key])
            editor.dump(node, file := io.StringIO())
            parts[key] = file.getvalue()
    return head + "".join(lines for key, lines in parts.items() if key in new or key not in old)


def _by_key(text: str) -> tuple[str, dict[str, str]]:
    """What stands above the first key, and the lines of each key with the comments just above it."""
    root = yaml.compose(text, yaml.BaseLoader)
    lines, keys = [f"{line}\n" for line in text.splitlines()], [key for key, _ in root.value] if root else []
    starts = [key.start_mark.line for key in keys]
    for index in range(1, len(starts)):
        while lines[starts[index] - 1].startswith("#"):
            starts[index] -= 1
    parts = ["".join(lines[start:end]) for start, end in zip([0, *starts], [*starts, None], strict=True)]
    return parts[0], {key.value: part for key, part in zip(keys, parts[1:], strict=True)}


def _changed(node: Any, old: Any, new: Any) -> Any:
    """`node` is how the user wrote `old`. It is changed in place where it can be, since it holds the comments."""
    if old == new and node is not None:
        return node
    if all(isinstance(one, dict) for one in (node, old, new)):
        for key in [key for key in node if str(key) in old.keys() - new.keys()]:
            del node[key]
        for key in new:
            node[key] = _changed(node.get(key), old.get(key), new[key])
        return node
    if all(isinstance(one, list) for one in (node, old, new)):
        steps = SequenceMatcher(None, list(map(_whatever_its_row, old)), list(map(_whatever_its_row, new)), False)
        for _, start, end, first, last in reversed(steps.get_opcodes()):
            if end - start == last - first:
                for at, item in enumerate(new[first:last], start):
                    node[at] = _changed(node[at], old[at], item)
            else:
                del node[start:end]
                for item in reversed(new[first:last]):
                    node.insert(start, item)
        return node
    return new


def _whatever_its_row(item: Any) -> str:
    return str(item | {"row": None} if isinstance(item, dict) else item)


def _comments(text: str) -> list[str]:
    """What starts with # outside every value."""
    gaps, end = [], 0
    for token in yaml.scan(text, yaml.BaseLoader):
        gaps.append(text[end : token.start_mark.index])
        end = max(end, token.end_mark.index)
    return [comment.rstrip() for gap in gaps for comment in re.findall("#.*", gap)]
