# Do tests hold their size, and do intervals and bands cover, under survey designs? All data are synthetic.
# docs/validation.md shows the results. classic-inference.yaml repeats some studies under classic inference.
version: 2
title: Size and coverage under survey designs

lines:
  relative: 0.6 * median # estimated in each sample
  rare: 0.2916 # 2% of everyone is below it

simulations:
  # a and b are one distribution, which is on the boundary of every null here. The nulls of min_t and elr are
  # hardest to hold where the curves meet at a single point, so that is their grid; the last study gives them a range.
  smooth: &smooth
    a: lognormal(0, 0.6)
    b: lognormal(0, 0.6)
    n: 1200
    design: &clustered
      {strata: 20, clusters: 6, between_strata: 0.1, intracluster: 0.2, oversample_poor: 2, household_size: 3}
    replications: 1000
    lines: [relative]
    measures: [headcount, gap, median_gap, median, mean, gini, s80s20, mld, theil]
    tests:
      cvm_tip: &cvm_tip {test: cvm, curve: tip_normalized, line: relative, points: 50, draws: 199}
      ks_scaled: &ks_scaled
        {test: ks, curve: dominance_scaled(1), line: relative, range: [0.5, 1.5], points: 11, draws: 199}
      wald_tip: &wald_tip {test: wald, curve: tip_normalized, line: relative, draws: 199}
      min_t_scaled: &min_t_scaled {test: min_t, curve: dominance_scaled(1), line: relative, at: 1}
      ks_dominance: &ks_dominance {test: ks, curve: dominance(1), range: [0.3, 1.5], points: 50, draws: 199}
      wald_dominance: {test: wald, curve: dominance(1), range: [0.4, 2], draws: 199}
      elr: {test: elr, curve: dominance(1), at: 0.6, draws: 199}
      ks_lorenz: &ks_lorenz {test: ks, curve: lorenz, points: 50, draws: 199}
      cvm_lorenz: &cvm_lorenz {test: cvm, curve: lorenz, points: 50, draws: 199}
      bft_lorenz: &bft_lorenz {test: bft, curve: lorenz}
      wald_lorenz: &wald_lorenz {test: wald, curve: lorenz, draws: 199}
      min_t_lorenz: &min_t_lorenz {test: min_t, curve: lorenz, at: 0.9}
    curves:
      tip: &tip {curve: tip_normalized, line: relative, points: 50}
      lorenz: {curve: lorenz, points: 50}
      distribution: {curve: dominance(1), range: [0.1, 4], points: 40}
      growth_incidence: {curve: growth_incidence, points: 20}
  half_kept:
    <<: *smooth
    design: {<<: *clustered, kept: 0.5}
    correlation: 0.7
    curves: {}
  few_clusters:
    <<: *smooth
    design: {<<: *clustered, strata: 15, clusters: 2}
    curves: {}

  # Heaps. The first is half a percent above the line, which is 0.562 in that population.
  heap_by_line: &heaped
    <<: *smooth
    a: heaped(lognormal(0, 0.6), 0.565, 0.08)
    b: heaped(lognormal(0, 0.6), 0.565, 0.08)
    measures: [headcount, gap, median_gap, median, gini]
    tests: {cvm_tip: *cvm_tip, ks_scaled: *ks_scaled, wald_tip: *wald_tip, min_t_scaled: *min_t_scaled}
    curves: {tip: *tip}
  heap_on_median:
    <<: *heaped
    a: heaped(lognormal(0, 0.6), 1, 0.08)
    b: heaped(lognormal(0, 0.6), 1, 0.08)
    curves: {}
  rounded:
    <<: *heaped
    a: rounded(lognormal(0, 0.6), 0.05)
    b: rounded(lognormal(0, 0.6), 0.05)

  # Small domains. The relative line is still estimated from everyone.
  5_clusters: &district
    <<: *smooth
    domain: {clusters: 5}
    lines: [relative, rare]
    measures: [headcount, gap, median, mean, gini]
    tests: {ks_dominance: *ks_dominance}
    curves: {}
  one_stratum: {<<: *district, domain: {strata: 1}}

  # The share above y falls as y to the power -2.5, so there is a variance and no third moment.
  heavy_tail: &heavy_tail
    <<: *smooth
    a: &heavy singh_maddala(3, 2.5/3)
    b: *heavy
    measures: [mean, gini, s80s20, mld, theil]
    tests:
      ks_lorenz: *ks_lorenz
      cvm_lorenz: *cvm_lorenz
      bft_lorenz: *bft_lorenz
      wald_lorenz: *wald_lorenz
      min_t_lorenz: *min_t_lorenz
    curves: {}
  heavy_tail_pareto:
    <<: *heavy_tail
    a: {distribution: *heavy, tail: pareto}
    b: {distribution: *heavy, tail: pareto}
    tests: {}
  infinite_variance:
    <<: *heavy_tail
    a: &heavier singh_maddala(3, 1.65/3)
    b: *heavier
  infinite_variance_pareto:
    <<: *heavy_tail
    a: {distribution: *heavier, tail: pareto}
    b: {distribution: *heavier, tail: pareto}
    tests: {}

  # What it costs to leave the design out: the weights are used, but every row is taken for an independent draw.
  clusters_ignored:
    <<: *smooth
    ignore: [strata, clusters]
    measures: [headcount, mean, gini]
    tests: {ks_dominance: *ks_dominance, ks_lorenz: *ks_lorenz}
    curves: {}

  # The two tilted bootstraps. The curves meet at 0.6, the bottom of the range, and b's is below a's in the rest.
  tilted_large_clusters:
    a: lognormal(log(0.6) + 0.85 * 0.3, 0.3)
    b: lognormal(log(0.6) + 0.85 * 0.9, 0.9)
    n: 1200
    design: {<<: *clustered, strata: 30, clusters: 2, intracluster: 0.3}
    replications: 1000
    tests:
      min_t: &range {test: min_t, curve: dominance(1), range: [0.6, 1], draws: 99}
      min_t_bootstrap: {<<: *range, method: bootstrap}
      min_t_two_stage: {<<: *range, method: two_stage}
      elr: {<<: *range, test: elr, method: bootstrap}
      elr_two_stage: {<<: *range, test: elr, method: two_stage}
