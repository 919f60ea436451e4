from beamproof import method


@method("shear.web", predicts="V_test", source="Own", independent=True, covers=["flanges"], for_flanges="b is the web.")
def web(b, d, ft):
    return 0.9 * ft * b * d
