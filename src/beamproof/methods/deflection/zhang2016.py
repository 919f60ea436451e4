"""Zhang, Li and Jiang 2016: shear stiffness and deflection of short beams, and the paper's three rivals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from beamproof.methods.base import Result, method
from beamproof.methods.concrete import STEEL_MODULUS, aci_modulus
from beamproof.methods.crack_angle.zhang2016 import LEVER_ARM, cracking_shear, minimum_angle
from beamproof.methods.deflection.codes import gb50010_2010
from beamproof.vocabulary.statics import ON_A_SIMPLE_SPAN
from beamproof.vocabulary.table import Array


@dataclass
class ShortBeam:
    """A simple span under one midspan load F. Bending takes the Ec of GB 50010, shear that of the paper's eq. 2."""

    F: Array
    b: Array
    h: Array
    d: Array
    l0: Array
    fc_cyl: Array
    rho_l: Array
    rho_v: Array
    ft: Array
    Es: Array
    Ec: Array

    def __post_init__(self) -> None:
        self.a, self.V = self.l0 / 2, self.F / 2  # eq. 9
        self.Ec_shear = aci_modulus(self.fc_cyl)
        self.n_rho = self.Es / self.Ec_shear * self.rho_v
        self.Vcr = cracking_shear(self.b, self.d, self.a, self.fc_cyl, self.rho_l)
        self.Kv1 = 0.417 * self.Ec_shear * 0.83 * self.b * self.h  # eq. 3

    def cot_minimum_angle(self) -> Array:
        return 1 / np.tan(np.radians(minimum_angle(self.d, self.a, self.rho_l, self.rho_v, self.Es, self.Ec_shear)))

    def Kv2(self, cot: Array) -> Array:
        """Eq. 5: the variable-angle truss."""
        area = self.b * LEVER_ARM * self.d
        return self.n_rho * self.Ec_shear * area * cot**2 / (1 + 4 * self.n_rho * (1 + 0.39 * cot**2) ** 2)

    def interpolated(self, Kv2: Array, exponent: float) -> Result:
        uncracked = np.minimum(self.Vcr / self.V, 1) ** exponent
        Kve = uncracked * self.Kv1 + (1 - uncracked) * Kv2  # eq. 8
        shear = np.where(self.Vcr < self.V, 1.5, 1.2) * self.V * self.a / Kve  # eq. 12
        return self.total(shear, {"Kv2 [N]": Kv2, "Kve [N]": Kve})

    def bilinear(self, Kv2: Array) -> Result:
        before = np.minimum(self.V, self.Vcr)
        return self.total((1.2 * before / self.Kv1 + (self.V - before) / Kv2) * self.a, {"Kv2 [N]": Kv2})

    def total(self, shear: Array, steps: dict[str, Array]) -> Result:
        bending = gb50010_2010(self.F, self.b, self.h, self.d, self.l0, self.rho_l, self.ft, self.Es, self.Ec, self.a)
        governs = {"before diagonal cracking": self.Vcr >= self.V, "after diagonal cracking": self.Vcr < self.V}
        steps = {"Fcr [N]": 2 * self.Vcr, "Kv1 [N]": self.Kv1} | steps | {"bending [mm]": bending, "shear [mm]": shear}
        return Result(bending + shear, governs, steps)  # eq. 13


def after_cracking(F: Array, b: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array) -> Array:
    return cracking_shear(b, d, l0 / 2, fc_cyl, rho_l) <= F / 2


SHARED: dict[str, Any] = {
    "predicts": "delta_test",
    "reference": "zhang2016",
    "needs": {"stirrups": lambda rho_v: rho_v > 0} | ON_A_SIMPLE_SPAN,
    "valid": {"F ≥ Fcr": after_cracking, "l0_h": (2, 5)},
    "assumes": {"Es": STEEL_MODULUS},
}
RIVAL: dict[str, Any] = SHARED | {"verified": "Reconstructed: Zhang et al. only describe it. Hand-worked case."}
BILINEAR = r"\delta = \delta_m + \frac{1.2\, V_{cr} a}{K_{v1}} + \frac{(V - V_{cr})\, a}{K_{v2}}"
INTERPOLATED = r"K_{ve} = \left(\frac{F_{cr}}{F}\right)^{<exponent>} (K_{v1} - K_{v2}) + K_{v2}"


@method(
    "deflection.zhang2016",
    label="Zhang et al. 2016",
    source="Zhang et al. 2016, eqs. 1 to 13",
    equation=[
        r"\delta = \delta_m + \frac{k V a}{K_{ve}}, \quad " + INTERPOLATED,
        r"K_{v1} = 0.417 E_c \cdot 0.83\, b h, \quad"
        r" K_{v2} = \frac{n \rho_v E_c b d_v \cot^2\alpha}{1 + 4 n \rho_v (1 + 0.39 \cot^2\alpha)^2}",
    ],
    bounds={"exponent": (0.1, 20)},
    verified="Read in the paper. Hand-worked case; the paper's measured curves are not published.",
    **SHARED,
)
def zhang2016(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, ft: Array,
    Es: Array, Ec: Array, *, exponent: float = 3,
) -> Result:  # fmt: skip
    """Bending by GB 50010 plus shear, whose stiffness falls from Kv1 towards Kv2; k is 1.2, and 1.5 once cracked."""
    beam = ShortBeam(F, b, h, d, l0, fc_cyl, rho_l, rho_v, ft, Es, Ec)
    return beam.interpolated(beam.Kv2(beam.cot_minimum_angle()), exponent)


@method(
    "deflection.xiong2001",
    label="Xiong 2001",
    source="Xiong 2001, reconstructed from Zhang et al. 2016",
    equation=INTERPOLATED + r", \quad \cot\alpha = a/h_0",
    free=[],
    **RIVAL,
)
def xiong2001(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, ft: Array,
    Es: Array, Ec: Array, *, exponent: float = 3,
) -> Result:  # fmt: skip
    """Reconstructed: the same interpolation, with the crack running from load to support."""
    beam = ShortBeam(F, b, h, d, l0, fc_cyl, rho_l, rho_v, ft, Es, Ec)
    return beam.interpolated(beam.Kv2(beam.a / d), exponent)


@method(
    "deflection.park_paulay",
    label="Park and Paulay",
    source="Park and Paulay, reconstructed from Zhang et al. 2016",
    equation=BILINEAR + r", \quad K_{v2} = \frac{\rho_v E_s b h_0}{1 + 4 n \rho_v}",
    **RIVAL,
)
def park_paulay(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, ft: Array,
    Es: Array, Ec: Array,
) -> Result:  # fmt: skip
    """Reconstructed: elastic up to diagonal cracking, then a 45° truss."""
    beam = ShortBeam(F, b, h, d, l0, fc_cyl, rho_l, rho_v, ft, Es, Ec)
    return beam.bilinear(rho_v * Es * b * d / (1 + 4 * beam.n_rho))


@method(
    "deflection.lu_pan2010",
    label="Lü and Pan 2010",
    source="Lü and Pan 2010, reconstructed from Zhang et al. 2016",
    equation=BILINEAR,
    **RIVAL,
)
def lu_pan2010(
    F: Array, b: Array, h: Array, d: Array, l0: Array, fc_cyl: Array, rho_l: Array, rho_v: Array, ft: Array,
    Es: Array, Ec: Array,
) -> Result:  # fmt: skip
    """Reconstructed: elastic up to diagonal cracking, then the variable-angle truss of eq. 5."""
    beam = ShortBeam(F, b, h, d, l0, fc_cyl, rho_l, rho_v, ft, Es, Ec)
    return beam.bilinear(beam.Kv2(beam.cot_minimum_angle()))
