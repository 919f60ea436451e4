"""Look-up values of the paper."""

from beamproof.basics.notes import Note, later

# Design anchorage lengths la/d by concrete grade. They rest on a reliability analysis that the paper does not give.
TABLE_8 = {
    "plain": {"C15": 39, "C20": 30, "C30": 23, "C40": 18},
    "spiral": {"C15": 46, "C20": 38, "C30": 30, "C40": 25},
    "crescent": {"C15": 52, "C20": 43, "C30": 34, "C40": 28},
}
TABLE_9 = {
    later("plain, grade I"): {"C15": 40, "C20": 30, "C25": 25, "≥ C30": 20},
    later("spiral, grade II"): {"C20": 40, "C25": 35, "≥ C30": 30},  # 35 is printed as 53
    later("crescent, grade II"): {"C20": 45, "C25": 40, "≥ C30": 35},
    later("crescent, grade III"): {"C20": 50, "C25": 45, "≥ C30": 40},
}
BARS = {"plain": Note("plain bars"), "spiral": Note("spiral bars"), "crescent": Note("crescent bars")}
# Table 7 states no yield strength. These are the usual ones of its three steel grades.
TABLE_7_YIELD = {"plain": 240.0, "spiral": 340.0, "crescent": 370.0}
