from sklearn.linear_model import Ridge

from beamproof import learner

learner("shear.own_learned", Ridge(), predicts="V_test", inputs=["d", "fc_cyl"], fitted_to="generated_book")
learner(
    "shear.own_corrected",
    Ridge(),
    predicts="V_test",
    inputs=["d", "rho_l"],
    fitted_to="generated_book, generated_bare",
    scale="shear.aci318_08",
    label="Corrected",
)
