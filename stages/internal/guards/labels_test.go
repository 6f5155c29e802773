package guards_test

import (
	"testing"

	"povpipe/internal/base/note"
)

type names = map[int32]string

var northSouth = names{1: "North", 2: "South", 3: "Córdoba"}

func labelledSpec(source, analysis string) string {
	return "sources: {s: {path: 'd{wave}.dta', " + source + "}}\nwelfare: {y: {value: y}}\n" +
		"indices: {i: {measures: mean, " + analysis + "}}"
}

func TestALabelThatMovesIsFoundWhereverItsCodeDecides(t *testing.T) {
	swapped := files{
		"d1.dta": labelledFile(1, northSouth, 1, 2, 3),
		"d2.dta": labelledFile(2, names{1: "South", 2: "North", 3: "Córdoba"}, 1, 2, 3),
	}
	for _, use := range [][2]string{
		{"", "by: region"},
		{"", "where: region == 1"},
		{"", "where: 'id > 3 && region in [2, 3]'"},
		{"where: region < 2", ""},
		{"derive: {north: region == 1}", "by: north"},
		{"derive: {zone: 3 - region}", "by: zone"},
		{"derive: {zone: region}", "where: zone == 2"},
		{"derive: {region: 'region == 1 ? id : 0'}", "where: region > 0"},
		{"derive: {y: 'region == 1 ? y / 1.2 : y'}", ""},
		{"join: {path: 'd{wave}.dta', key: id, aggregate: {n: count(region == 1)}}", ""},
		{"waves: {2: {derive: {region: region + 0}}}", "by: region"},
	} {
		said := wantWarnings(t, labelledSpec(use[0], use[1]), swapped, note.LabelsMoved)
		wantWords(t, said, `"South" has the code 2 in wave 1 and 1 in wave 2 (likewise 1 other)`)
	}
	for _, use := range [][2]string{
		{"", ""},
		{"", `where: 'region == "North"'`},
		{"", "where: region == 3"},
		{"", "where: region <= 2"},
		{"", "where: 'wave == 1 ? region == 1 : region == 2'"},
		{"waves: {2: {derive: {region: 'region < 3 ? 3 - region : region'}}}", "by: region"},
		{"waves: {1: {derive: {north: region == 1}}, 2: {derive: {north: region == 2}}}", "by: north"},
	} {
		wantWarnings(t, labelledSpec(use[0], use[1]), swapped)
	}
}

func TestWhichChangesOfLabelsConflict(t *testing.T) {
	for _, c := range []struct {
		later string
		want  []note.Code
	}{
		{labelledFile(2, names{71: "North", 72: "South"}, 71, 72), []note.Code{note.LabelsMoved}},
		{labelledFile(2, names{1: "North", 2: "South", 4: "CORDOBA "}, 1, 2, 4), []note.Code{note.LabelsMoved}},
		{labelledFile(2, names{1: "1. South", 2: "2. North"}, 1, 2), []note.Code{note.LabelsMoved}},
		{labelledFile(2, names{1: "East", 5: "North"}, 1), []note.Code{note.LabelsMoved}},
		{labelledFile(2, names{1: "NORTH", 2: "south", 3: "Cordoba", 4: "East"}, 1, 2, 3, 4), nil},
		{labelledFile(2, names{1: "Norte", 2: "Sur"}, 1, 2), nil},
		{labelledFile(2, names{1: "North", 2: "South", 9: "Córdoba"}, 1, 2), nil},
		{labelledFile(2, names{1: "North", 2: "South", 4: "South"}, 1, 2, 4), nil},
	} {
		data := files{"d1.dta": labelledFile(1, northSouth, 1, 2, 3), "d2.dta": c.later}
		wantWarnings(t, labelledSpec("", "by: region"), data, c.want...)
	}
}

func TestALabelIsFollowedAcrossAWaveThatLacksIt(t *testing.T) {
	said := wantWarnings(t, labelledSpec("", "by: region"), files{
		"d1.dta": labelledFile(1, northSouth, 1, 2),
		"d2.dta": labelledFile(2, names{1: "North"}, 1),
		"d3.dta": labelledFile(3, names{1: "North", 5: "South"}, 1, 5),
	}, note.LabelsMoved)
	wantWords(t, said, "2 in wave 1 and 5 in wave 3")
}

func TestADeclaredMissingCodeMayMove(t *testing.T) {
	data := files{
		"d1.dta": labelledFile(1, names{1: "North", 9: "Refused"}, 1, 9),
		"d2.dta": labelledFile(2, names{1: "North", 99: "Refused"}, 1, 99),
	}
	wantWarnings(t, labelledSpec("missing: {region: [9, 99]}", "by: region"), data)
	wantWarnings(t, labelledSpec("", "by: region"), data, note.LabelsMoved)
}

func TestTextGroupsMustBeSpeltAlike(t *testing.T) {
	const spec = "sources: {s: {path: 'd{wave}.csv'}}\nwelfare: {y: {value: y}}\nindices: {i: {measures: mean, by: r}}"
	first := "y,r\n1,Córdoba\n2,01\n"
	said := wantWarnings(t, spec, files{"d1.csv": first, "d2.csv": "y,r\n3,CORDOBA\n4,01\n"}, note.GroupRespelled)
	wantWords(t, said, `"Córdoba" in wave 1 and "CORDOBA" in wave 2`)
	wantWarnings(t, spec, files{"d1.csv": first, "d2.csv": "y,r\n3,Córdoba\n4,1\n5,Salta\n"})
}
