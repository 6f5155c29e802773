package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func rows(n int) (y, w []float64, m []float32) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for range n {
		y, w, m = append(y, math.Exp(5*random.NormFloat64())), append(w, random.Float64()), append(m, float32(random.IntN(4))*1.1-0.1)
	}
	return y, w, m
}

func TestTwinsGiveTheSameBits(t *testing.T) {
	for n := range 200 {
		y, w, m := rows(n)
		sums := func(sum func(y, w []float64, m []float32, people, income []float64)) (people, income []float64) {
			people, income = make([]float64, n/Block+2), make([]float64, n/Block+2)
			sum(y, w, m, people, income)
			return people, income
		}
		people, income := sums(SumBlocks)
		if twinPeople, twinIncome := sums(sumBlocks); !slices.Equal(people, twinPeople) || !slices.Equal(income, twinIncome) {
			t.Errorf("SumBlocks differs at %d rows", n)
		}
		var obvious float64
		for i := range n / Block * Block {
			obvious += y[i] * w[i] * float64(m[i])
		}
		if math.Abs(income[n/Block]-obvious) > 1e-12*math.Abs(obvious) {
			t.Errorf("%d rows sum to %v, not %v", n, income[n/Block], obvious)
		}
		fast, portable := append(slices.Clone(w), 7), append(slices.Clone(w), 7)
		AddScaled(fast[:n], 0.3, y)
		if addScaled(portable, 0.3, y); !slices.Equal(fast, portable) {
			t.Errorf("AddScaled differs at %d values", n)
		}
	}
}

func BenchmarkSumBlocks(b *testing.B) {
	y, w, m := rows(200_000)
	people, income := make([]float64, len(y)/Block+1), make([]float64, len(y)/Block+1)
	for name, sum := range map[string]func(y, w []float64, m []float32, people, income []float64){"chosen": SumBlocks, "portable": sumBlocks} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sum(y, w, m, people, income)
			}
		})
	}
}

func BenchmarkAddScaled(b *testing.B) {
	x, into, _ := rows(1000)
	for b.Loop() {
		AddScaled(into, 0.5, x)
	}
}
