# Some studies of size-and-coverage.yaml under classic inference. They have the same names, and so the same samples.
# All data are synthetic. docs/validation.md sets the two side by side.
version: 2
inference: classic
title: Where classic inference misleads

lines:
  relative: 0.6 * median
  rare: 0.2916

simulations:
  smooth:
    <<: &study
      a: lognormal(0, 0.6)
      b: lognormal(0, 0.6)
      n: 1200
      design: &clustered
        {strata: 20, clusters: 6, between_strata: 0.1, intracluster: 0.2, oversample_poor: 2, household_size: 3}
      replications: 1000
    curves:
      tip: {curve: tip_normalized, line: relative, points: 50}
      lorenz: {curve: lorenz, points: 50}
  few_clusters:
    <<: *study
    design: {<<: *clustered, strata: 15, clusters: 2}
    tests:
      wald_tip: {test: wald, curve: tip_normalized, line: relative, draws: 199}
  heap_by_line:
    <<: *study
    a: heaped(lognormal(0, 0.6), 0.565, 0.08)
    b: heaped(lognormal(0, 0.6), 0.565, 0.08)
    lines: [relative]
    measures: [headcount]
    tests:
      ks_scaled: {test: ks, curve: dominance_scaled(1), line: relative, range: [0.5, 1.5], points: 11, draws: 199}
  rounded:
    <<: *study
    a: rounded(lognormal(0, 0.6), 0.05)
    b: rounded(lognormal(0, 0.6), 0.05)
    lines: [relative]
    measures: [median_gap]
  5_clusters:
    <<: *study
    domain: {clusters: 5}
    lines: [rare]
    measures: [headcount]
  heavy_tail:
    <<: *study
    a: singh_maddala(3, 2.5/3)
    b: singh_maddala(3, 2.5/3)
    measures: [gini]
