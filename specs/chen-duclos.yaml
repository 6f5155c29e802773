# Chen and Duclos (2009), section 4: the range of poverty lines over which one year has less poverty than another.
# It runs on a synthetic panel. For your own data, change the source, the welfare and the ranges.
version: 2
title: Restricted poverty dominance, after Chen and Duclos

sources:
  survey: # their SVY. Their years are fresh samples; these overlap, hence panel
    path: &files ../examples/quickstart/data/households_{wave}.parquet
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}
  simple: # their SRS: the same rows and weights, as if drawn one by one
    path: *files
    design: {weight: hh_weight}

welfare:
  svy: &income
    source: survey
    value: wages + transfers
    scale: sqrt(hh_size)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size
  srs: {<<: *income, source: simple}

curves:
  table_3: {welfare: svy, curve: dominance(1), range: [4000, 20000], points: 33}

comparisons:
  # Their Table 4 is in ranges.csv: the basis `sample` is their column "Estimates", and `test` gives the others.
  # Their Figures 2 to 4 are the differences, with and without the design.
  # A range without points means every income observed in it.
  table_4:
    welfare: [svy, srs]
    across: wave
    pairs: all
    tests:
      min_t: {test: min_t, curve: dominance(1), range: [4000, 20000]}
      elr: {test: elr, curve: dominance(1), range: [4000, 20000], draws: 399} # they run it only as SRS

  # Those ranges are found by looking at the data. To test one at the stated level, choose it beforehand.
  restricted:
    welfare: svy
    across: wave
    pairs: all
    tests:
      asymptotic: {test: min_t, curve: dominance(1), range: [7000, 12000]}
      bootstrap: {test: min_t, curve: dominance(1), range: [7000, 12000], method: bootstrap, draws: 399} # their section 6.3
