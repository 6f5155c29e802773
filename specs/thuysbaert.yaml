# Thuysbaert (2005), section 4: FGT indices and TIP dominance, with random weights and overlapping waves.
# It runs on a synthetic panel. For your own data, change the source, the welfare and the pairs.
version: 2
title: Relative poverty in overlapping waves, after Thuysbaert

sources:
  survey:
    path: ../examples/quickstart/data/households_{wave}.parquet
    # His data name no strata or clusters, which is {weight: ..., id: ..., panel: true}.
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}

welfare:
  income:
    value: wages + transfers
    scale: sqrt(hh_size) # his scale is oecd_modified(adults, children)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size # weight times persons is his stochastic weighting variable

lines:
  half_mean: 0.5 * mean # of each wave

indices:
  table_1: {lines: half_mean, measures: [line, headcount, gap, severity]}

curves:
  figure_1: {curve: tip_normalized, line: half_mean, range: [0, 0.25]}

comparisons:
  changes:
    across: wave
    pairs: [[2022, 2023], [2023, 2024], [2022, 2024]]
    lines: half_mean
    measures: [headcount, gap, severity] # the right half of his Table 1
    # His Table 2. Without a grid, these look at 0.1, 0.2, ..., 1 times the larger headcount.
    # His t statistics are estimate over std_error in curve_differences.csv.
    tests:
      # If a is the higher curve, his H0 against H1 is the row a=b against a>=b, and H1 against H2 is a>=b against any.
      # He has 10 points, the default, which needs more clusters and poor rows than this panel has.
      wald: {test: wald, curve: tip_normalized, line: half_mean, points: 5, draws: 1000}
      # His H3 against H4: rejecting it establishes dominance.
      sasabuchi: {test: min_t, curve: tip_normalized, line: half_mean}
      # The multiple comparison of Bishop, Formby and Thistle, which he sets out beside those two.
      bft: {test: bft, curve: tip_normalized, line: half_mean}
