import inspect
import re

import pytest

import beamproof


@pytest.mark.parametrize("name", sorted(set(beamproof.__all__) - {"InputError", "__version__"}))
def test_an_exported_function_describes_each_argument(name):
    exported = getattr(beamproof, name)
    described = re.findall(r"^    \**(\w+): ", inspect.getdoc(exported), re.MULTILINE)
    assert set(inspect.signature(exported).parameters) <= set(described)
