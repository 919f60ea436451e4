format: 1
source: 生成的数据
constants:
  h: {value: "d + 2**2**2 * 2.5", reason: generated}
  l0: {value: "-d**2 / -d * 7 + 1_000", reason: generated}
exclusions:
  - {where: "series == \"Generated O'Neil\" and not specimen != '甲8'", reason: generated}
