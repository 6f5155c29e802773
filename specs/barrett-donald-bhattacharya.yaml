# Barrett, Donald and Bhattacharya (2013), section 5: Lorenz dominance over time, and between two variables of the same households.
# Their F1 is a and their F2 is b, so their H0^1 is the row a>=b, H0^2 is a<=b, and H0^eq is a=b.
# It runs on a synthetic panel. For your own data, change the source, the welfare and the pairs.
version: 2
title: Lorenz dominance, after Barrett, Donald and Bhattacharya

sources:
  survey:
    path: ../examples/quickstart/data/households_{wave}.parquet
    # Their waves are independent and they use only the weights. They also keep heads aged 25 to 60, which is a `where`.
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}

welfare: # they set income against consumption; here it is income before and after transfers
  market: &income
    value: wages
    scale: sqrt(hh_size)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size
  disposable: {<<: *income, value: wages + transfers}

indices:
  table_3: {welfare: [market, disposable], measures: [mean, sd, gini]}

curves: # their Figures 1 and 2
  lorenz: {welfare: [market, disposable], curve: lorenz}

comparisons:
  over_time: # the upper panels of their Table 4
    welfare: [market, disposable]
    across: wave
    pairs: [[2022, 2023], [2023, 2024], [2022, 2024]] # adjacent surveys, and the whole period
    tests: &tests
      supremum: {test: ks, curve: lorenz, method: bootstrap, draws: 2000} # their M_S; its row a=b is M_E
      integral: {test: cvm, curve: lorenz, method: bootstrap, draws: 2000} # their M_I

  matched_pairs: # the lower panel: a household is drawn with both its values or with neither
    welfare: [disposable, market]
    across: welfare
    tests: *tests
