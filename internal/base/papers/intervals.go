package papers

// The papers behind robust intervals.
var (
	Wilson = Paper{
		"Wilson 1927",
		"Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference. " +
			"Journal of the American Statistical Association, 22.",
	}
	Woodruff = Paper{
		"Woodruff 1952",
		"Woodruff, R. S. (1952). Confidence intervals for medians and other position measures. " +
			"Journal of the American Statistical Association, 47.",
	}
)
