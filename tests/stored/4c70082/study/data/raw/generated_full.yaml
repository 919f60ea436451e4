format: 1
source: Generated for a test
reference: generated
download: {repository: generated/none, commit: "0", file: generated_full.csv, sha256: "0"}
header_row: 2
encoding: gbk
decimal: ","
units: si
load_steps: tests
quantities:
  u0: {unit: mm, meaning: a declared length}
  V_first: {unit: kN, measured: true}
columns:
  specimen: 试件
  series: Lab
  b: {header: Width, unit: cm}
  fc_cube: {header: fc, assumed: not stated}
  rho_v: {header: rv, unit: "%", blank: 0}
  loading: {header: Load type, values: {C: point, U: uniform}}
ignore: [Remarks]
constants:
  h: {value: d + 50, reason: usual cover}
  d_g: {value: 16, unit: mm, origin: measured, reason: stated}
corrections:
  - {specimen: G2-1, quantity: fyv, value: 400, reason: generated so}
exclusions:
  - {row: 5, reason: generated so}
lower_bounds:
  - {where: u0 > 855, series: Generated 2-0, reason: generated so}
