# Davidson and Duclos (1998), section 4: dominance at several orders, and the critical poverty lines.
# They compare the USA with five countries. Here the regions of one wave stand in for the countries.
# It runs on a synthetic panel. For your own data, change the source, the welfare, the pairs and the grids.
version: 2
title: Stochastic dominance and critical poverty lines, after Davidson and Duclos

sources:
  survey:
    path: ../examples/quickstart/data/households_2024.parquet
    # They treat the weights as fixed and the rows as independent, so their standard errors would differ.
    design: {weight: hh_weight, strata: region, cluster: psu}

welfare:
  income:
    value: wages + transfers # across countries, put purchasing power parities under `deflator`
    scale: sqrt(hh_size)
    persons: hh_size
    negatives: zero

lines: # each region has its own, and its sampling error counts
  half_median: {value: 0.5 * median, within: group}
  mean: {value: mean, within: group}

indices:
  table_1: {measures: [mean, median], by: region}

curves:
  table_2: # the headcount at each line
    curve: dominance(1)
    at: &incomes [4000, 6000, 8000, 10000, 15000, 20000, 25000, 30000, 35000]
    by: region
  table_3: {curve: dominance(2), at: *incomes, by: region} # the mean poverty gap at each line
  table_5_order_1: &below_the_line # x is the distance below each region's own line
    curve: dominance_shifted(1)
    line: half_median
    at: [0, 500, 1000, 1500, 2000]
    by: region
  table_5_order_2: {<<: *below_the_line, curve: dominance_shifted(2)}
  table_6: {curve: tip, line: half_median, range: [0.01, 0.1], points: 10, by: region} # their CPG curve
  table_7: &equality # x is a multiple of the mean; up to 1 this is relative poverty dominance too
    curve: dominance_scaled(2)
    line: mean
    range: [0.25, 2.5]
    points: 10
    by: region
  table_8: {<<: *equality, curve: dominance_scaled(3)}

comparisons:
  table_4: # crossings.csv has each line at which the ranking turns, with its standard error
    across: region
    pairs: [[Coast, Capital], [Coast, Highlands], [Coast, Plains]]
    tests:
      order_1: &crossing {test: crossings, curve: dominance(1), range: [2000, 35000]}
      order_2: {<<: *crossing, curve: dominance(2)}
      order_3: {<<: *crossing, curve: dominance(3)}
      order_4: {<<: *crossing, curve: dominance(4)}
  rankings: # they read significance point by point; min_t asks whether it holds at every point
    across: region
    tests:
      relative_poverty: {test: min_t, curve: dominance_shifted(2), line: half_median, at: [0, 500, 1000]}
      equality: {test: min_t, curve: dominance_scaled(2), line: mean, range: [0.5, 2], points: 7}
