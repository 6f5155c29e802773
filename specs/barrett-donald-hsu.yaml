# Barrett, Donald and Hsu (2015), section 7: dominance of poverty gap profiles (TIP curves) under an estimated line.
# Their F1 is a and their F2 is b, so their H0^1 is the row a>=b, H0^2 is a<=b, and H0^eq is a=b.
# It runs on a synthetic panel. For your own data, change the source, the welfare and the pairs.
version: 2
title: Poverty gap profile dominance, after Barrett, Donald and Hsu

density: {kernel: epanechnikov, bandwidth: normal} # for the median's sampling error, as in their section 6

sources:
  survey:
    path: ../examples/quickstart/data/households_{wave}.parquet
    # Their waves are independent and they use only the weights. They also keep heads aged 25 to 60, which is a `where`.
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}

welfare:
  income:
    value: wages + transfers # theirs is spending on non-durables
    scale: sqrt(hh_size)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size

lines:
  half_median: 0.5 * median # of each wave

indices:
  table_3:
    lines: half_median
    # The mean gap in money is line * gap, over everyone or over the poor. sst stands in for their modified Sen index.
    measures: [mean, median, line / mean, headcount, line * gap, line * gap / headcount, sst]

curves: # their Figures 3 to 12
  absolute: {curve: tip, line: half_median, range: [0, 0.2]}
  normalized: {curve: tip_normalized, line: half_median, range: [0, 0.2]}

comparisons:
  over_time:
    across: wave
    pairs: [[2022, 2023], [2023, 2024], [2022, 2024]] # adjacent surveys, and the whole period
    tests:
      # The recentring scales with the spread of the data, as they do by hand.
      table_4: &test {test: cvm, curve: tip, line: half_median, points: 1000, draws: 5000, recenter: uniform}
      table_5: {<<: *test, curve: tip_normalized}
