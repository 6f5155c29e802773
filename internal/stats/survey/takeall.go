package survey

import (
	"slices"

	"povpipe/internal/base/note"
)

// TakeAllCaution says if the domain lies wholly in strata whose clusters were all taken.
// The first stage gives it no variance, though its rows may be a sample of those clusters.
func (d Domain) TakeAllCaution() note.List {
	design := d.Design()
	if d.Len() == 0 || !design.Clustered || design.Fraction == nil {
		return nil
	}
	isSampled := func(unit int32) bool { return design.Fraction[design.Stratum[unit]] < 1 }
	if slices.ContainsFunc(d[0].Unit, isSampled) {
		return nil
	}
	return note.ZeroErrorInTakeAll.With()
}
