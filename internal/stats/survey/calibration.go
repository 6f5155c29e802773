package survey

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// calibration replaces u/d by its residual from a regression on the auxiliary variables. The
// fitted part is a multiple of one column for each regressor, so it enters as further terms.
type calibration struct {
	variables []Variable // the constant first; numbers are standardised
	everyone  *Sample
	columns   []*column
	inverse   *mat.Dense // a generalised inverse of X'DX, since dummies and the constant are collinear
}

func (d *Design) newCalibration() *calibration {
	if len(d.Calibration) == 0 {
		return nil
	}
	rows := len(d.Weight)
	everyone := NewSample(d, ErrorMethod{}, make([]float64, rows), d.Weight)
	c := &calibration{everyone: everyone}
	for _, v := range append([]Variable{{Categories: make([]int32, rows), Levels: 1}}, d.Calibration...) {
		if v.Numbers != nil {
			v.Numbers = standardised(v.Numbers, everyone)
			c.columns = append(c.columns, newColumn(everyone, everyone.Len(), func(i int) float64 {
				return everyone.Total * v.Numbers[everyone.Row[i]]
			}))
		} else {
			for _, level := range everyone.Partition(v.Categories, v.Levels) {
				c.columns = append(c.columns, newColumn(level, level.Len(), func(int) float64 { return level.Total }))
			}
		}
		c.variables = append(c.variables, v)
	}
	gram := mat.NewDense(len(c.columns), len(c.columns), nil)
	for j, column := range c.columns {
		column.isRegressor = true
		gram.SetRow(j, c.momentsOf(column))
	}
	c.inverse = generalisedInverse(gram)
	return c
}

func standardised(values []float64, s *Sample) []float64 {
	mean := s.Expect(func(i int) float64 { return values[s.Row[i]] }).Value[0]
	scaled := make([]float64, len(values))
	for _, row := range s.Row {
		scaled[row] = values[row] - mean
	}
	if size := floats.Norm(scaled, math.Inf(1)); size > 0 {
		floats.Scale(1/size, scaled)
	}
	return scaled
}

func generalisedInverse(gram *mat.Dense) *mat.Dense {
	n, _ := gram.Dims()
	scale := mat.NewDiagDense(n, nil)
	for j := range n {
		if size := gram.At(j, j); size > 0 {
			scale.SetDiag(j, 1/math.Sqrt(size))
		}
	}
	var balanced, solved, inverse mat.Dense
	balanced.Product(scale, gram, scale)
	var svd mat.SVD
	svd.Factorize(&balanced, mat.SVDThin)
	svd.SolveTo(&solved, scale, svd.Rank(1e-11))
	inverse.Mul(scale, &solved)
	return &inverse
}

// momentsOf is X'u for a column's contributions u.
func (c *calibration) momentsOf(column *column) []float64 {
	moments := make([]float64, len(c.columns))
	for i, row := range column.sample.Row[:column.rows] {
		u := column.contribution(i)
		first := 0
		for _, v := range c.variables {
			if v.Numbers != nil {
				moments[first] += u * v.Numbers[row]
				first++
			} else {
				moments[first+int(v.Categories[row])] += u
				first += v.Levels
			}
		}
	}
	return moments
}

// regressors calls visit with each regressor's values on the given rows.
func (c *calibration) regressors(rows []int32, visit func(j int, values []float64)) {
	j := 0
	values := make([]float64, len(rows))
	for _, v := range c.variables {
		if v.Numbers != nil {
			visit(j, gather(v.Numbers, rows))
			j++
			continue
		}
		for level := range int32(v.Levels) {
			for i, row := range rows {
				values[i] = 0
				if v.Categories[row] == level {
					values[i] = 1
				}
			}
			visit(j, values)
			j++
		}
	}
}

// fitted is the sum of the regressors' columns, each times its coefficient.
func (c *calibration) fitted(coefficients []float64) *column {
	s := c.everyone
	return newColumn(s, s.Len(), func(i int) float64 {
		sum, first := 0.0, 0
		for _, v := range c.variables {
			if v.Numbers != nil {
				sum += coefficients[first] * v.Numbers[s.Row[i]]
				first++
			} else {
				sum += coefficients[first+int(v.Categories[s.Row[i]])]
				first += v.Levels
			}
		}
		return s.Total * sum
	})
}

// calibrate takes from the contributions u what the auxiliary variables X explain (Deville and Särndal 1992):
//
//	u - D X B, with B = (X'DX)^-1 X'u and D the weights
func (f *influence) calibrate() {
	var order []*calibration
	moments := map[*calibration]*mat.Dense{} // regressors by points
	momentsFor := func(c *calibration) *mat.Dense {
		if moments[c] == nil {
			order = append(order, c)
			moments[c] = mat.NewDense(len(c.columns), f.points, nil)
		}
		return moments[c]
	}
	for _, t := range f.columns {
		if c := t.shape.design().calibration(); c != nil {
			for j, moment := range t.shape.moments() {
				floats.AddScaled(momentsFor(c).RawRowView(j), moment, t.load)
			}
		}
	}
	for _, t := range f.ramps {
		if c := t.shape.design().calibration(); c != nil {
			c.regressors(t.shape.sample.Row[:t.shape.rows()], func(j int, values []float64) {
				sums := t.shape.sums(values)
				floats.Mul(sums, t.load)
				floats.Add(momentsFor(c).RawRowView(j), sums)
			})
		}
	}
	for _, c := range order {
		var coefficients mat.Dense
		coefficients.Mul(c.inverse, moments[c])
		coefficients.Scale(-1, &coefficients)
		if f.points == 1 {
			f.columns = append(
				f.columns,
				loaded[*column]{shape: c.fitted(mat.Col(nil, 0, &coefficients)), load: []float64{1}},
			)
			continue
		}
		for j, regressor := range c.columns {
			if regressor.rows > 0 {
				f.columns = append(f.columns, loaded[*column]{shape: regressor, load: coefficients.RawRowView(j)})
			}
		}
	}
}
