format: 1
source: >-
  K. Megahed's earlier compilation of short and deep beams, superseded by megahed2024. It alone holds many beams without
  stirrups at a/d from 2 to 2.5. Without names or authors; not checked against the original reports.
reference: megahed2024
download:
  repository: kmegahed/Deep-beam-ML-models
  commit: 5bb92728a164fcea7567a636a9fc5882869693eb
  file: deep_beam.xlsx
  sha256: e8df1bda4e01008e1ffcb5b9aa4edf30064750f38c59e3b9a70f78f7c110c677
units: si
columns:
  fc_cyl: {header: fck, assumed: fck is taken as the measured cylinder strength}
  rho_l: {header: rho, unit: fraction}
  rho_v: {header: rho_v, unit: fraction}
  rho_h: {header: rho_h, unit: fraction}
  d_g: da
  w_load: w_tp
  w_support: w_bp
  V_test: V
corrections:
  - {where: w_load <= 15, quantity: w_load, value: unknown, reason: a plate of 10 or 15 mm looks like a placeholder}
  - {where: w_support <= 15, quantity: w_support, value: unknown, reason: a plate of 10 or 15 mm looks like a placeholder}
# The report gives each class's figures with these rows in, too.
exclusions:
  - where: 127 <= row <= 136
    reason: total loads, not shear forces, since six of these ten are exactly twice those of the same beams in megahed2024
  - where: 299 <= row <= 347
    reason: >-
      probably Moody's restrained beams, whose a would be M/V and so half the distance from load to support;
      this is unconfirmed
  - where: >-
      row == 72 or row == 73 or row == 83 or row == 84 or row == 86 or row == 89 or row == 101 or row == 103
      or row == 105 or row == 116 or row == 512 or row == 546 or row == 577
    reason: the section and load of a beam in megahed2024, with another concrete strength; the later file wins
  - where: row == 157 or row == 160 or row == 162 or 370 <= row <= 376 or row == 520
    reason: the section, concrete and load of a beam in megahed2024 that this file lists twice; the later file wins
