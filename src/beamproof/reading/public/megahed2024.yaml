format: 1
source: K. Megahed, Scientific Reports 14:14590, 2024. Short and deep beams; not checked against the original reports.
reference: megahed2024
download:
  repository: kmegahed/Deep-beam-ML-models
  commit: a3bb23fb3f428b82c69376e4ad8d56e21b6b1e17
  file: deep_beam2222.xlsx
  sha256: d9e8be7d8ceb044076fccb476b297dd92e4c2e94193d455a5e9f6d6e873743ee
units: si
columns:
  series: Author
  specimen: Specimen
  fc_cyl: {header: fck, assumed: fck is taken as the measured cylinder strength}
  rho_l: {header: rho, unit: fraction}
  # Some beams have a yield strength but no web steel. Formulas take the product of the two, so it has no effect.
  rho_v: {header: rho_v, unit: fraction}
  rho_h: {header: rho_h, unit: fraction}
  w_load: w_tp
  w_support: w_bp
  V_test: V
# Screening keeps rows that differ in a span or a plate. These have the name, concrete and load of another row.
exclusions:
  - {row: 620, reason: "the same test as row 94, with another shear span"}
  - {row: 636, reason: "the same test as row 95, with another shear span"}
  - {row: 705, reason: "the same test as row 140, with other plate widths"}
