import pytest
from generated import generated_beams

import beamproof

TESTS = generated_beams(12, 3)


def test_what_is_no_method_is_an_error():
    refit = beamproof.fit("shear.zsutty", TESTS)
    for given in (refit, [refit], ["shear.zsutty", refit.coefficients], None, [None], lambda b, d: b * d):
        with pytest.raises(beamproof.InputError, match="is no method"):
            beamproof.evaluate(TESTS, given)
        with pytest.raises(beamproof.InputError, match="is no method"):
            beamproof.predict(methods=given, b=200, d=400)
    for function in (beamproof.fit, beamproof.calibrate, lambda given, _: beamproof.get_method(given)):
        with pytest.raises(beamproof.InputError, match="is no method"):
            function(refit, TESTS)


def test_methods_may_come_in_any_collection():
    for given in (iter(["shear.zsutty"]), {"shear.zsutty"}):
        assert set(beamproof.evaluate(TESTS, given)["method"]) == {"shear.zsutty"}
