package dominance

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// Where simulated tests at 5% begin to reject more than 7% of true nulls; see docs/validation.md.
const (
	fewestRows            = 30  // in the part of the curve under test
	mostTailShare         = 0.6 // of the mean's variance, from the ten richest rows
	waldDFPerPoint        = 30
	waldRowsPerCell       = 4 // of the covariance matrix
	robustWaldDFPerPoint  = 4
	robustWaldRowsPerCell = 12
	fewestRobustDF        = 8 // where Student's t allows for few clusters
	twoStageUnits         = 4 // in a stratum, on average
)

// cautions says why the limits behind any test's p-values may not hold.
func (c *Comparison) cautions() note.List {
	cautions := []note.List{c.fewUnitsCaution()}
	if c.D.Notes.Has(note.HeapedWelfare) {
		cautions = append(cautions, note.HeapedWelfare.With())
	}
	if rows, noun := c.rowsUnderTest(); rows < fewestRows {
		cautions = append(cautions, note.TestFewRows.With(words.Count(rows, noun)))
	}
	if c.Curve.Order > 1 && c.liesAboveData() {
		cautions = append(cautions, note.GridComparesMoments.With())
	}
	return note.Join(append(cautions, c.tailCaution(), c.quantileCaution(), c.twoStageCaution())...)
}

func (c *Comparison) fewUnitsCaution() note.List {
	// The tilted bootstrap knows nothing of degrees of freedom.
	isTilted := c.Test.proves && c.Method != Normal && c.isHeadcountCurve()
	if c.isRobust() && !isTilted {
		if df := c.df(); df < fewestRobustDF {
			return note.TestFewDegreesOfFreedom.With(words.Count(int(df), "degree"))
		}
		return nil
	}
	units := survey.FewestUnits
	for _, g := range c.groups() {
		if g.Domain.Design().Replicates == nil && g.Domain.Design().Clustered {
			units = min(units, g.Domain[0].UnitsUpTo(g.Domain.Len(), survey.FewestUnits))
		}
	}
	designDF := survey.FewestDF
	isImputed := false
	for _, d := range c.D.Designs() {
		designDF = min(designDF, d.DF())
		isImputed = isImputed || d.Imputation > 0
	}
	switch {
	case units < survey.FewestUnits:
		return note.TestFewClusters.With(words.Count(units, "cluster"))
	case designDF < survey.FewestDF:
		return note.TestFewDegreesOfFreedom.With(words.Count(designDF, "degree"))
	case isImputed && c.D.TypicalDF() < survey.FewestDF:
		return note.TestFewImputations.With(words.Count(int(c.D.TypicalDF()), "degree"))
	}
	return nil
}

// rowsUnderTest counts the rows that the curve draws on, in the group with fewer.
func (c *Comparison) rowsUnderTest() (rows int, noun string) {
	top := c.X[len(c.X)-1]
	rows = min(c.rowsBelow(c.A, top, false), c.rowsBelow(c.B, top, false))
	if c.Curve.Axis != measure.ShareAxis || c.Curve.NeedsLine {
		return rows, "poor row"
	}
	return rows, "row"
}

// tailCaution is for the curves that depend on the mean.
func (c *Comparison) tailCaution() note.List {
	if c.Curve.Name != "lorenz" && !(c.Curve.IsLorenz() && c.X[len(c.X)-1] == 1) {
		return nil
	}
	for _, g := range c.groups() {
		if s := g.Domain[0]; survey.Linearised(s.Mean(), s.Design).TailShare() > mostTailShare {
			return note.TestHeavyTail.With()
		}
	}
	return nil
}

// quantileCaution is for grids that reach where the density behind a standard error is guesswork.
func (c *Comparison) quantileCaution() note.List {
	if c.Curve.Name != "quantile" || c.Method == Bootstrap {
		return nil
	}
	beyond := min(c.X[0], 1-c.X[len(c.X)-1]) * float64(min(c.A.Domain.Len(), c.B.Domain.Len()))
	if math.Round(beyond) >= fewestRows {
		return nil
	}
	return note.GridInTails.With(fewestRows)
}

// twoStageCaution is for elr alone: drawing n of n clusters loses variance, which only a t ratio makes up for.
func (c *Comparison) twoStageCaution() note.List {
	if c.Method != TwoStage || c.Test.Name != "elr" ||
		!slices.ContainsFunc(c.D.Designs(), func(d *survey.Design) bool {
			return d.Clustered && d.Units() < twoStageUnits*d.Strata()
		}) {
		return nil
	}
	return note.TwoStageFewClusters.With()
}

// waldCaution says if the covariance of so many points is too noisy to be inverted.
func (c *Comparison) waldCaution(points int) note.List {
	dfPerPoint := waldDFPerPoint
	if c.isRobust() {
		dfPerPoint = robustWaldDFPerPoint
	}
	var scarce string
	if rows, noun := c.rowsUnderTest(); rows < waldRowsPerCell*points*points {
		scarce = words.Count(rows, noun)
	}
	if df := slices.Min(c.D.DF()); df < float64(dfPerPoint*points) {
		scarce = words.Count(int(df), "degree") + " of freedom"
	}
	if scarce == "" || points < 2 {
		return nil
	}
	return note.WaldManyPoints.With(points, scarce)
}
