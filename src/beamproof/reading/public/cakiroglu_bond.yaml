format: 1
source: >-
  The bond database of the GitHub repository ccakiroglu/bond, from 43 test reports, most on recycled-aggregate
  concrete; not checked against the original reports.
reference: cakiroglu_bond
download:
  repository: ccakiroglu/bond
  commit: 42ac3328a02f31647c77cdd1686a8296d6e971f2
  file: Bond.xlsx
  sha256: 7231ef1d6e34b65b7ef52f810c171a0c0751465625f745dd0c08f59faffe3aec
sheet: Bond ML
quantities:
  recycled_share: {unit: "%", meaning: recycled share of the coarse aggregate}
  concrete_age: {unit: days, meaning: age of the concrete}
columns:
  series: Reference
  specimen: Sample Designation
  recycled_share: {header: column E, unit: "%"}
  fc_cyl:
    header: Compressive Strength of Concrete
    assumed: the source does not say whether cube or cylinder; a cube strength would be 25 % too high here
  concrete_age: {header: Age, unit: days}
  cover: Concrete Cover
  bar_material: {header: Rebar Type, values: {UHSS: steel}}
  bar_surface: Rebar Surface
  fy: Yield Strength of Steel
  Es: Modulus of Elasticity
  db: Bar Diameter
  confined: Confinement Effect  # only yes or no, so formulas that need an amount flag these as outside their range
  la: Emberdment Length
  test_form: Type of Specimen
  failure_mode: Failure Mode  # a broken bar makes the bond stress a lower bound
  tau_test: Bond Strength
exclusions:
  - where: bar_material == 'frp'
    reason: an FRP bar, and the built-in formulas are for steel; delete this exclusion to test an FRP formula
