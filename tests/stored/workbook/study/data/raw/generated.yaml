format: 1
quantities:
  gap: {unit: mm, measured: true, kind: response}
