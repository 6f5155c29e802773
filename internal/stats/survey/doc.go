// Package survey holds the statistics that every result shares.
//
// Its words have one meaning each:
//
//   - A unit is a primary sampling unit: a cluster, or a row where there are no clusters.
//   - A Design says how the rows of one wave were drawn.
//   - A Sample is weighted rows, ranked by welfare, with any further variables by name.
//   - A Domain is the people whom a result is about. It has one Sample for each imputation.
//   - An Estimate is values at one or more points. It carries its influence function through arithmetic.
//   - A contribution is a row's influence times its share of the weight. Their sum is the error, to first order.
//   - A column is an influence function that all points share, and a ramp is one whose knot moves with the point.
//   - A load is the factor on a column or ramp at each point.
//   - A score is a unit's total of contributions, centred and scaled so that squared scores sum to the variance.
//   - A Result is an Estimate with all that its sampling error needs, under any design.
package survey
