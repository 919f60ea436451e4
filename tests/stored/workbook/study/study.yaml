format: 1
language: zh
focus: [own.本文公式]
methods: ["own.*", "slip.*", "gap.*", "*.gb50010_2010"]
formulas:
  gap.plain: {formula: k*b, fit: {k: 0.01}, predicts: gap}
