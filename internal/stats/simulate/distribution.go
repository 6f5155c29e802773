package simulate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
)

// Distribution is a distribution of positive welfare: a mixture, most often of one part.
type Distribution []part

type part struct {
	weight, scale float64
	quantile
	hasSteps bool // the quantile is flat in stretches, each of which is a heap
}

// quantile gives the welfare whose rank is that of z in a standard normal.
type quantile func(z float64) float64

// at takes the part that a uniform number picks, and the rank that a normal score has. Barrett,
// Donald and Bhattacharya draw their matched mixtures so: the copula ranks people within the part.
func (d Distribution) at(uniform, z float64) float64 {
	for len(d) > 1 && uniform >= d[0].weight {
		uniform -= d[0].weight
		d = d[1:]
	}
	return d[0].scale * d[0].quantile(z)
}

// times multiplies the parts' weights and their welfare.
func (d Distribution) times(weight, scale float64) Distribution {
	product := make(Distribution, len(d))
	for i, p := range d {
		product[i] = part{weight * p.weight, scale * p.scale, p.quantile, p.hasSteps}
	}
	return product
}

func normalBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// logAbove is the log of the share of a standard normal above z.
func logAbove(z float64) float64 {
	if z < 0 {
		return math.Log1p(-normalBelow(z))
	}
	return math.Log(normalBelow(-z))
}

// betaOdds is x / (1 - x) for the beta(p, q) quantile x. It inverts from the
// nearer end, which keeps the digits of both tails.
func betaOdds(p, q, z float64) float64 {
	if z > 0 {
		return 1 / betaOdds(q, p, -z)
	}
	x := mathext.InvRegIncBeta(p, q, normalBelow(z))
	if x > 0.999 {
		rest := mathext.InvRegIncBeta(q, p, normalBelow(-z))
		return (1 - rest) / rest
	}
	return x / (1 - x)
}

// family is a named distribution. Every parameter but mu must be positive.
type family struct {
	name       string
	parameters []string
	at         func(p []float64, z float64) float64
}

var families = []family{
	{"lognormal", []string{"mu", "sigma"}, func(p []float64, z float64) float64 { return math.Exp(p[0] + p[1]*z) }},
	{"singh_maddala", []string{"a", "q"}, func(p []float64, z float64) float64 {
		return math.Pow(math.Expm1(-logAbove(z)/p[1]), 1/p[0])
	}},
	{"pareto", []string{"minimum", "alpha"}, func(p []float64, z float64) float64 {
		return p[0] * math.Exp(-logAbove(z)/p[1])
	}},
	{"gb2", []string{"a", "b", "p", "q"}, func(p []float64, z float64) float64 {
		return p[1] * math.Pow(betaOdds(p[2], p[3], z), 1/p[0])
	}},
}

// ParseDistribution reads a distribution, and multiplies all its welfare by 1 + growth. Its error is a *formula.Error.
func ParseDistribution(text string, growth float64) (Distribution, error) {
	root, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	d, err := distributionOf(root)
	if err != nil {
		return nil, err
	}
	d = d.times(1, 1+growth)
	// No draw lies further out than this.
	if slices.ContainsFunc(d, func(p part) bool {
		return !(isUsable(p.scale*p.quantile(-9)) && isUsable(p.scale*p.quantile(9)))
	}) {
		return nil, root.Errorf(
			"check the parameters; those of lognormal are the mean and standard deviation of log welfare",
			"this distribution gives welfare too large or too small to compute with",
		)
	}
	return d, nil
}

// isUsable reports whether the square of some welfare is still a number.
func isUsable(y float64) bool { return y > 1e-150 && y < 1e150 }

func distributionOf(n *formula.Node) (Distribution, error) {
	switch {
	case n.Kind == formula.Operator && n.Text == "*":
		return multipleOf(n)
	case n.Kind != formula.Call && n.Kind != formula.Name:
		return nil, n.Errorf(
			"write, for instance, lognormal(0.85, 0.6) or 1000 * singh_maddala(2.8, 1.7)",
			"this is not a distribution",
		)
	case n.Text == "mixture":
		return mixtureOf(n)
	case n.Text == "heaped":
		return heapedOf(n)
	case n.Text == "rounded":
		return roundedOf(n)
	}
	at := slices.IndexFunc(families, func(f family) bool { return f.name == n.Text })
	if at < 0 {
		var names []string
		for _, f := range families {
			names = append(names, f.name)
		}
		return nil, n.Unknown("distribution", append(names, "mixture", "heaped", "rounded"))
	}
	f := families[at]
	usage := fmt.Sprintf("write %s(%s)", f.name, strings.Join(f.parameters, ", "))
	if len(n.Args) != len(f.parameters) {
		return nil, n.Errorf(usage, "%s takes %d parameters, not %d", f.name, len(f.parameters), len(n.Args))
	}
	values := make([]float64, len(n.Args))
	for i, name := range f.parameters {
		var ok bool
		values[i], ok = measure.Number(n.Args[i])
		if !ok {
			return nil, n.Args[i].Errorf(usage, "%s of %s must be a number", name, f.name)
		} else if name != "mu" && values[i] <= 0 {
			return nil, n.Args[i].Errorf(usage, "%s of %s must be above 0, not %s", name, f.name, words.Exact(values[i]))
		}
	}
	return Distribution{{weight: 1, scale: 1, quantile: func(z float64) float64 { return f.at(values, z) }}}, nil
}

func multipleOf(n *formula.Node) (Distribution, error) {
	number, other := n.Args[0], n.Args[1]
	if _, ok := measure.Number(number); !ok {
		number, other = other, number
	}
	factor, ok := measure.Number(number)
	if !ok || factor <= 0 {
		return nil, number.Errorf(
			"write, for instance, 1000 * singh_maddala(2.8, 1.7)",
			"a distribution can only be multiplied by a positive number",
		)
	}
	d, err := distributionOf(other)
	return d.times(1, factor), err
}

func mixtureOf(n *formula.Node) (Distribution, error) {
	const usage = "write mixture(weight, distribution, weight, distribution, ...)"
	if len(n.Args) == 0 || len(n.Args)%2 == 1 {
		return nil, n.Errorf(
			usage,
			"a mixture takes pairs of a weight and a distribution, not %s",
			words.Count(len(n.Args), "argument"),
		)
	}
	var m Distribution
	var total float64
	for pair := range slices.Chunk(n.Args, 2) {
		weight, ok := measure.Number(pair[0])
		if !ok || weight <= 0 {
			return nil, pair[0].Errorf(usage, "the weight of a mixture's part must be a number above 0")
		}
		d, err := distributionOf(pair[1])
		if err != nil {
			return nil, err
		}
		m = append(m, d.times(weight, 1)...)
		total += weight
	}
	if math.Abs(total-1) > 1e-9 {
		return nil, n.Errorf(
			"make them sum to 1; a weight may be a fraction, such as 1/3",
			"the mixture's weights sum to %s",
			words.Rounded(total, 10),
		)
	}
	return m, nil
}
