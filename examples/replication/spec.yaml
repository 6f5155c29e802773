# A replication package in miniature, on two waves of the quickstart's synthetic panel.
# Its results are recorded in results/spec. Check them with: povpipe verify spec.yaml
version: 2
title: Did poverty fall from 2022 to 2023? (synthetic data)
seed: 1

sources:
  survey:
    path: data/households_{wave}.parquet
    design: {weight: hh_weight, strata: region, cluster: psu, panel: true}

welfare:
  income:
    value: wages + transfers
    scale: sqrt(hh_size)
    deflator: {2022: 0.93, 2023: 0.97, 2024: 1}
    persons: hh_size

lines:
  anchored: {value: 0.6 * median, wave: 2022}

indices:
  headline: {lines: anchored, measures: [headcount, gap]}

comparisons:
  over_time:
    across: wave
    lines: anchored
    measures: headcount
    tests:
      poverty: {test: cvm, curve: tip, line: anchored, points: 50}

# What the paper prints. A number must agree to its last digit, or the run exits 3.
expect:
  - label: Table 1, poverty rate in 2022
    table: indices
    where: {wave: 2022, measure: headcount}
    values: {estimate: 0.168, std_error: 0.010}
  - label: Table 1, the fall
    table: differences
    where: {a: 2022, b: 2023, measure: headcount}
    values: {estimate: -0.043, p_value: "< 0.001"}
  - label: The main claim
    table: verdicts
    where: {a: 2022, b: 2023, name: poverty}
    values: {verdict: a_above}
