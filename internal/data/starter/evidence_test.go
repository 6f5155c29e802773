package starter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"povpipe/internal/data/source"
)

// trap is a survey on which names alone mislead.
type trap struct {
	tables []table
	mean   float64
	says   string // a pattern that the spec must match
}

func one(rows members, columns string) []table { return []table{{"a.csv", rows, columns}} }

func imputed(m member, z float64) float64 {
	if m.inCluster <= 3 {
		return math.Exp(0.3 * z)
	}
	return 1
}

func trapsOfRows(people members) map[string]trap {
	homes := people.heads()
	perHead := people.mean("each", "weight")
	implicates := homes.copied(5, imputed)
	return map[string]trap{
		"persons under an unknown id": {
			one(people, "q=household gewicht=weight einkommen=total anz=size"), perHead, `cluster: \[q\]`},
		"persons in any order": {
			one(people.shuffled(), "a=dwelling b=inDwelling peso=weight renda=total c=size"),
			perHead, `cluster: \[a, b\]`},
		"persons whose key stands late": {
			one(people, "k=noise peso=weight renda=total x=age y2=age c=size o=number a=dwelling b=inDwelling"),
			perHead, `cluster: \[a, b\]`},
		"persons numbered within clusters": {
			one(people, "psu=cluster m=inCluster wgt=weight pcexp=each hhsize=size"), perHead, `cluster: psu`},
		"persons without an id": {one(people, "wgt=weight pcexp=each hhsize=size"), perHead, `no persons`},
		"persons without a size": {
			one(people, "hhid=household pid=person wgt=weight hh_income=total"), perHead, `scale: household_rows`},
		"a member's number named like a size": {
			one(people, "q=household npers=number wgt=weight income=total"), perHead, `scale: household_rows`},
		"own and shared incomes": {
			one(people, "hhid=household income=own wgt=weight ingreso_familiar=total n=size"), perHead, `scale: n `},
		"households numbered within clusters": {
			one(homes, "zd=cluster menage=inCluster poids=clusterWeight taille=size age=age depense=total"),
			people.mean("each", "clusterWeight"), `cluster: zd`},
		"implicates without a name": {
			one(implicates, "sa0010=household k=copy wgt=weight income=total"),
			implicates.mean("total", "weight"), `imputation: k`},
		"implicates in any order": {
			one(implicates.shuffled(), "j=copy q=household wgt=weight hhsize=size income=total"),
			implicates.mean("each", "weight", "size"), `imputation: j`},
		"implicates in an id's last digit": {
			one(implicates, "yy1=household y1=row wgt=weight income=total"),
			implicates.mean("total", "weight"), `implicate: "?y1 - 10 \* yy1`},
		"households numbered within regions": {
			one(homes, "region=inCluster folio=cluster wgt=weight age=age income=total"),
			homes.mean("total", "weight"), `by: \[region\]`},
		"a panel of households": {
			one(homes.copied(3, imputed), "hhid=household year=copy wgt=weight hhsize=size income=total"),
			homes.copied(3, imputed)[480:].mean("each", "weight", "size"), `wave: year`},
	}
}

func trapsOfColumns(people members) map[string]trap {
	homes := people.heads()
	perHead := people.mean("each", "weight")
	answered := homes.where(func(m member) bool { return m.inCluster > 2 }).mean("total", "weight")
	return map[string]trap{
		"a weight that only starts like one": {
			one(homes, "q=household Y=total PONDFIN=weight"), homes.mean("total", "weight"), `weight: PONDFIN`},
		"a size between a total and its share": {
			one(homes, "q=household wgt=weight a=total b=each c=size d=noise"), perHead, `persons: c `},
		"a weight that counts persons": {
			one(homes, "q=household weight=popWeight hhsize=size pcexp=each"), perHead, `no persons`},
		"weights of households and of persons": {
			one(homes, "q=household weight=popWeight wgt=weight hhsize=size pcexp=each"), perHead, `weight: wgt`},
		"a total among its parts": {
			one(homes, "q=household wgt=weight size=size ingreso_a=wages ingreso_b=rest ingreso_c=total"),
			perHead, `value: ingreso_c`},
		"an amount per head that is named as a household's": {
			one(homes, "q=household wgt=weight size=size hh_income=each"), perHead, `falls as households grow`},
		"a count of some members beside the size": {
			one(homes, "q=household wgt=weight npers=adults members=size income=total"), perHead, `persons: members`},
		"a size with a code": {
			one(homes, "q=household wgt=weight hhsize=sizeOrCode income=total"),
			people.where(func(m member) bool { return m.cluster > 1 }).mean("each", "weight"), `hhsize: \[-9\]`},
		"a high code":     {one(homes, "q=household wgt=weight income=coded9999998"), answered, `\[9999998\]`},
		"a negative code": {one(homes, "q=household wgt=weight income=coded-9"), answered, `\[-9\]`},
	}
}

func trapsOfFiles(people members) map[string]trap {
	homes := people.heads()
	perHead := people.mean("each", "weight")
	clusters := homes.where(func(m member) bool { return m.inCluster == 1 })
	return map[string]trap{
		"weights in a table of clusters": {[]table{
			{"a.csv", homes, "q=household seg=cluster tamano_hogar=size gasto=total"},
			{"b.csv", clusters, "seg=cluster factor=clusterWeight"},
		}, people.mean("each", "clusterWeight"), `path: a.csv\n +join`},
		"a table of clusters, and no size": {[]table{
			{"a.csv", homes, "q=household seg=cluster pcexp=each"},
			{"b.csv", clusters, "seg=cluster factor=clusterWeight"},
		}, homes.mean("each", "clusterWeight"), `weight: factor`},
		"households and persons in two waves": {[]table{
			{"f19.csv", homes[:200], "q=household wgt=weight u=wages v=rest y=total"},
			{"f20.csv", homes, "q=household wgt=weight u=wages v=rest y=total"},
			{"p19.csv", people.where(func(m member) bool { return m.cluster <= 25 }),
				"q=household o=number wgt=weight u=own v=own y=own"},
			{"p20.csv", people, "q=household o=number wgt=weight u=own v=own y=own"},
		}, perHead, `path: f\{wave\}.csv`},
		"a key of two unknown columns": {[]table{
			{"a.csv", homes, "viv=dwelling h=inDwelling k=noise wgt=weight itf=total"},
			{"b.csv", people.shuffled(), "viv=dwelling h=inDwelling o=number k=noise wgt=weight itf=total"},
		}, perHead, `key: \[viv, h\]`},
		"an id that means another thing in each file": {[]table{
			{"a.csv", homes, "id=household wgt=weight income=total"},
			{"b.csv", people, "id=person hh_id=household o=number"},
		}, perHead, `matches: \[hh_id\]`},
		"persons without a number": {[]table{
			{"a.csv", homes, "q=household wgt=weight y=total"},
			{"b.csv", people, "q=household wgt=weight y=own"},
		}, perHead, `persons: members`},
		"incomes in the file of persons": {[]table{
			{"a.csv", homes, "q=household wgt=weight"},
			{"b.csv", people, "q=household o=number income=own"},
		}, perHead, `sum\(income\)`},
		"the household's income in the file of persons": {[]table{
			{"a.csv", homes, "q=household wgt=weight"},
			{"b.csv", people, "q=household o=number income=total"},
		}, perHead, `mean\(income\)`},
		"weights in the file of persons": {[]table{
			{"a.csv", homes, "hhid=household hh_income=total"},
			{"b.csv", people, "hhid=household o=number income=own wgt=weight"},
		}, perHead, `value: hh_income`},
	}
}

func TestStrongEvidenceGivesTheRightMean(t *testing.T) {
	for seed := range uint64(3) {
		for _, traps := range []func(members) map[string]trap{trapsOfRows, trapsOfColumns, trapsOfFiles} {
			for name, trap := range traps(synthetic(seed)) {
				t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
					folder := t.TempDir()
					spec := specFor(t, folder, trap.tables...)
					mean, err := meanOf(t, folder, spec)
					if err != nil || math.Abs(mean/trap.mean-1) > 1e-9 || !regexp.MustCompile(trap.says).MatchString(spec) {
						t.Errorf("got %v, %v; want %v and %s in\n%s", mean, err, trap.mean, trap.says, spec)
					}
				})
			}
		}
	}
}

var firstOption = regexp.MustCompile(`(?m): ["']?CHOOSE\((.*?) \| .*\)["']? #.*$`)

// Each spec is refused, and runs once the first option of each choice is taken.
func TestWeakEvidenceIsLeftToTheUser(t *testing.T) {
	people := synthetic(1)
	homes := people.heads()
	perHead := people.mean("each", "weight")
	adults := people.where(func(m member) bool { return m.number <= 2 })
	panel := homes.copied(3, func(_ member, z float64) float64 { return math.Exp(0.5 * z) })
	for name, trap := range map[string]trap{
		"income or consumption": {one(homes, "q=household wgt=weight size=size income=total consumption=wages"),
			perHead, "value: choose between income and consumption"},
		"two weights": {one(homes, "q=household weight=weight wgt=clusterWeight size=size income=total"),
			perHead, "weight: choose between weight and wgt"},
		"a weight without a name": {one(homes, "q=household v7=weight size=size income=total"),
			perHead, "weight: choose between v7 and none"},
		"a size without a name": {one(homes, "q=household wgt=weight v3=size k=noise income=total"),
			perHead, "persons: choose between v3 and 1"},
		"a count that is shaped like a size": {one(homes, "q=household wgt=weight hs=skewed pcexp=each"),
			homes.mean("each", "weight", "skewed"), "persons: choose between hs and 1"},
		"a part of a total without a name": {one(homes, "q=household wgt=weight size=size wages=wages u=rest v=total"),
			perHead, "value: choose between v and wages"},
		"an amount that may be equivalised": {one(homes, "q=household wgt=weight size=size v=equivalent"),
			0, "scale: choose between size and 1"},
		"incomes of persons": {one(people, "hhid=household o=number wgt=weight income=own"),
			perHead, "value: choose between household_total / household_rows and income"},
		"only some members": {one(adults, "hhid=household wgt=weight size=size pcexp=each"),
			adults.mean("each", "weight"), "persons: choose between 1 and size / household_rows"},
		"rows that may be persons or items": {[]table{
			{"a.csv", homes, "q=household wgt=weight y=total"},
			{"b.csv", people, "q=household k=item y=own"},
		}, perHead, "persons: choose between rows_in_join_1 and 1"},
		"waves or imputations": {one(panel, "hhid=household t=copy wgt=weight income=total"),
			panel[480:].mean("total", "weight"), "wave: choose between t and none"},
		"a code amid the amounts": {one(homes, "q=household wgt=weight income=coded999"),
			homes.where(func(m member) bool { return m.inCluster > 2 }).mean("total", "weight"),
			"income: choose between [999] and []"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			spec := specFor(t, folder, trap.tables...)
			if _, err := meanOf(t, folder, spec); err == nil || !strings.Contains(err.Error(), trap.says) {
				t.Fatalf("got %v, want %s, from\n%s", err, trap.says, spec)
			}
			spec = regexp.MustCompile(`(?m)^.*: none\n`).ReplaceAllString(firstOption.ReplaceAllString(spec, ": $1"), "")
			if mean, err := meanOf(t, folder, spec); err != nil || trap.mean > 0 && math.Abs(mean/trap.mean-1) > 1e-9 {
				t.Errorf("got %v, %v; want %v from\n%s", mean, err, trap.mean, spec)
			}
		})
	}
}

func TestReplicatesShowTheirMethod(t *testing.T) {
	const count = 40
	step := math.Sqrt(0.5)
	for want, factors := range map[string][]float64{
		"method: brr":       {0, 2},
		"rho: 0.5":          {0.5, 1.5},
		"method: sdr":       {1 - step, 1, 1, 1 + step},
		"method: bootstrap": {0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4},
		"method: CHOOSE":    {0.3, 1.7},
	} {
		r := rand.New(rand.NewPCG(5, 6))
		text := "income,wgt0"
		for i := range count {
			text += fmt.Sprint(",wgt", i+1)
		}
		for _, m := range synthetic(1).heads() {
			text += fmt.Sprint("\n", m.total, ",", m.weight)
			for range count {
				text += fmt.Sprint(",", m.weight*factors[r.IntN(len(factors))])
			}
		}
		folder := t.TempDir()
		g, err := FromFiles(t.Context(), []string{write(t, filepath.Join(folder, "a.csv"), []byte(text))}, source.Options{})
		if err != nil {
			t.Fatal(err)
		}
		spec := string(g.Spec(folder))
		_, err = meanOf(t, folder, spec)
		if !strings.Contains(spec, want) || !strings.Contains(spec, "weight: wgt0") || (err != nil) != g.NeedsChoices() {
			t.Errorf("got %v, and want %s in\n%s", err, want, spec)
		}
	}
}
