# The spec whose keys TestEachKeyReachesTheCache changes, on synthetic files that the test writes.
version: 1
sources:
  s:
    path: w{wave}.csv
    join: [{path: regions.csv, key: region}]
    derive: {adults: size - 1}
    design: {weight: w, strata: region, cluster: psu}
  other: {path: v1.csv}
welfare:
  y: {source: s, value: y * price}
  x: {source: s, value: x}
lines:
  z: {value: 0.6 * median}
  half: {value: 0.5 * mean}
  fixed: {value: 900}
indices:
  i: {welfare: y, lines: z, measures: [headcount, median], by: zone}
curves:
  c: {welfare: y, curve: tip, line: z, points: 4}
comparisons:
  t:
    welfare: y
    across: wave
    lines: z
    measures: gap
    tests: {k: {test: ks, curve: tip, line: z, points: 10, draws: 99}}
decompositions:
  d: {welfare: y, method: shapley, lines: z, measures: gap}
  g: {welfare: y, method: growth_incidence, points: 4}
  p: {welfare: y, method: contributions, lines: half, measures: gap, groups: zone}
  l: {welfare: x, method: lerman_yitzhaki, sources: [x - 1, "1"]}
simulations:
  m:
    a: {distribution: "lognormal(7, 0.5)"}
    b: {distribution: "lognormal(7, 0.5)"}
    n: 40
    design: {strata: 2, clusters: 5}
    replications: 10
    lines: half
    measures: gap
    tests: {k: {test: bft, curve: lorenz}}
