"""The YAML files that users write: versioned, and strict about their keys."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, field_validator, model_validator

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.files import decode

FORMAT = 1
DEEPEST = 20
KEY = r"(?m)((?:^[ -]*|[{,] *)[\w.]+ *)"
SLIPS = [
    (re.compile(KEY + "："), r"\1: ", "the colon is a full-width one (：). Write a plain colon, and a space after it."),
    (re.compile(KEY + r":(?=[^\s/\\])"), r"\1: ", "the colon needs a space after it."),
    (re.compile("(?m)^[ \u3000]*\u3000"), "  ", "it is indented with a full-width space. Use plain spaces."),
]
Names = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str | int) else given)]


class _TextLoader(yaml.BaseLoader):
    """Keeps every value as text, so that the specimen 007 does not become 7, and refuses a repeated key."""

    depth = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth += 1
        if self.depth > DEEPEST:
            mark = self.peek_event().start_mark
            raise yaml.MarkedYAMLError(problem=f"it is nested past the limit of {DEEPEST} levels", problem_mark=mark)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
            if key.value in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' stands twice. Rename or delete one", problem_mark=key.start_mark
                )
            seen.add(key.value)
        return super().construct_mapping(node, deep)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                hint = suggestion(str(key), cls.model_fields) or f" The keys are: {', '.join(cls.model_fields)}."
                raise ValueError(f"unknown key '{key}'.{hint}")
        return {
            key: value for key, value in given.items() if not (isinstance(value, str) and value in ("", "null", "~"))
        }

    @classmethod
    def checked(cls, content: Any, place: str) -> Self:
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            problems = [
                ": ".join([place, *map(str, problem["loc"]), problem["msg"].removeprefix("Value error, ")])
                for problem in error.errors()
            ]
            raise InputError("\n".join(problems)) from None


class Document(Section):
    format: int = FORMAT

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version != FORMAT:
            raise ValueError(f"this release reads format {FORMAT}, not {version}. Upgrade beamproof.")
        return version

    @classmethod
    def load(cls, path: Path) -> Self:
        text = decode(path)[0]
        try:
            return cls.parsed(text, path.name)
        except InputError as error:
            # YAML meets such a slip only in the next line. It is named if mending it changes the outcome.
            for pattern, mended, problem in SLIPS:
                lines = [text.count("\n", 0, slip.end() - 1) + 1 for slip in pattern.finditer(text)]
                if lines and cls._fault(pattern.sub(mended, text), path.name) != str(error):
                    raise InputError("\n".join(f"{path.name}, line {line}: {problem}" for line in lines)) from None
            raise

    @classmethod
    def _fault(cls, text: str, name: str) -> str:
        try:
            cls.parsed(text, name)
        except InputError as error:
            return str(error)
        return ""

    @classmethod
    def parsed(cls, text: str, name: str) -> Self:
        try:
            content = yaml.load(text, _TextLoader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            line = f", line {mark.line + 1}" if mark else ""
            problem = getattr(error, "problem", None) or error
            is_syntax = type(error) is not yaml.MarkedYAMLError  # which our own checks raise
            advice = " Indent with spaces, and put quotes around text that holds : [ or %." if is_syntax else ""
            raise InputError(f"{name}{line}: {problem}.{advice}") from None
        return cls.checked(content or {}, name)

    def content(self) -> dict[str, Any]:
        return {"format": self.format} | self.model_dump(exclude_defaults=True, mode="json")

    def as_yaml(self) -> str:
        return yaml.safe_dump(self.content(), allow_unicode=True, sort_keys=False, width=110)
