"""What each key of a block means, as the string under its field says."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise
from typing import Any

from lifeyears.project.block import Block


def meanings(block: type[Block]) -> dict[str, str]:
    """By field name, from this class or the nearest that it inherits from."""
    classes = (each for each in reversed(block.__mro__) if issubclass(each, Block))
    return {name: text for each in classes for name, text in _own(each).items()}


@cache
def _own(block: type[Block]) -> dict[str, str]:
    definition: Any = ast.parse(textwrap.dedent(inspect.getsource(block))).body[0]
    found = {}
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                found[name] = " ".join(text.split())
    return found
