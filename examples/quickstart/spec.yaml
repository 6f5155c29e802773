# A synthetic three-wave panel, written by ./generate. No figure here describes a real country.
version: 2
title: Poverty and inequality in a synthetic panel, 2022 to 2024

sources:
  survey:
    path: data/households_{wave}.parquet # a new file that matches is a new wave
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}

welfare:
  income:
    value: wages + transfers
    scale: sqrt(hh_size)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size

lines:
  anchored: {value: 0.6 * median, wave: 2022} # its sampling error reaches every result that uses it

indices:
  headline:
    lines: [anchored]
    measures: [headcount, gap, gini]
    by: [region]

curves:
  profile: {curve: tip, line: anchored, range: [0, 0.4]}

comparisons:
  over_time:
    across: wave
    lines: [anchored]
    measures: [headcount, gini]
    tests:
      poverty: {test: cvm, curve: tip, line: anchored}
      any_line: {test: min_t, curve: dominance(1), range: [7000, 12000]}
      inequality: {test: ks, curve: lorenz}
