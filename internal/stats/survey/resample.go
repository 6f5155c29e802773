package survey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/random"
)

// Resampler draws bootstrap multipliers for the units behind some samples. A unit that samples
// share has one multiplier. Units are resampled among those in the same stratum of the same waves.
type Resampler struct {
	Slots   [][]int32 // for each sample and row, the place of its unit's multiplier
	Units   int
	Orphans int // units that a panel's overlap leaves with nobody to be resampled with

	pools []pool
}

// pool is a run of units. Each starts at base, and gains step every time it is drawn.
type pool struct {
	first, size, draws int
	base, step         float32
}

// NewResampler prepares draws for samples whose designs have no replicates.
func NewResampler(samples []*Sample) *Resampler {
	var designs []*Design
	for _, s := range samples {
		designs = union(designs, s.Design)
	}
	number, units := numberUnits(designs)
	poolOf, owners := assignPools(designs, number, units)

	r := &Resampler{Units: units, pools: make([]pool, len(owners))}
	for _, p := range poolOf {
		r.pools[p].size++
	}
	rescaling := map[*Design]float64{}
	for _, d := range designs {
		rescaling[d] = d.lonelyRescaling(samples)
	}
	next := make([]int32, len(owners))
	for p, first := 0, 0; p < len(owners); p++ {
		r.pools[p] = owners[p].pool(first, r.pools[p].size, rescaling[owners[p].design])
		next[p] = int32(first)
		first += r.pools[p].size
		if r.pools[p].size == 1 && owners[p].design.Size[owners[p].stratum] > 1 {
			r.Orphans++
		}
	}
	// Units take their places in order of welfare, so that the order of the file leaves no trace.
	slot := slices.Repeat([]int32{-1}, units)
	for _, s := range samples {
		slots := gather(number[slices.Index(designs, s.Design)], s.Unit)
		for i, unit := range slots {
			if slot[unit] < 0 {
				slot[unit] = next[poolOf[unit]]
				next[poolOf[unit]]++
			}
			slots[i] = slot[unit]
		}
		r.Slots = append(r.Slots, slots)
	}
	return r
}

// numberUnits gives the units of all designs one numbering, in which a panel's unit appears once.
func numberUnits(designs []*Design) (number [][]int32, units int) {
	for i, d := range designs {
		own := slices.Repeat([]int32{-1}, d.Units())
		for j, earlier := range designs[:i] {
			for u, twin := range d.Twins(earlier) {
				if twin >= 0 {
					own[u] = number[j][twin]
				}
			}
		}
		for u := range own {
			if own[u] < 0 {
				own[u] = int32(units)
				units++
			}
		}
		number = append(number, own)
	}
	return number, units
}

// poolOwner is the stratum whose finite-population and lonely factors a pool takes.
type poolOwner struct {
	design  *Design
	stratum int32
}

func assignPools(designs []*Design, number [][]int32, units int) (poolOf []int32, owners []poolOwner) {
	poolOf = slices.Repeat([]int32{-1}, units)
	for i, d := range designs {
		// Each design crosses the pools so far with its own strata.
		var origins [][2]int32
		index := map[[2]int32]int32{}
		last := [2]int32{-2}
		for u, unit := range number[i] {
			if origin := [2]int32{poolOf[unit], d.Stratum[u]}; origin != last {
				if _, seen := index[origin]; !seen {
					index[origin] = 0
					origins = append(origins, origin)
				}
				last = origin
			}
		}
		slices.SortFunc(origins, func(a, b [2]int32) int {
			return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
		})
		for _, origin := range origins {
			index[origin] = int32(len(owners))
			owners = append(owners, poolOwner{d, origin[1]})
		}
		last = [2]int32{-2}
		var current int32
		for u, unit := range number[i] {
			if origin := [2]int32{poolOf[unit], d.Stratum[u]}; origin != last {
				last = origin
				current = index[origin]
			}
			poolOf[unit] = current
		}
	}
	return poolOf, owners
}

// pool draws n of n without strata, and n - 1 with rescaling (Rao and Wu) in them. A unit drawn c times in d draws gets
//
//	multiplier = 1 - s + s c n / d, with s = sqrt(1 - sampling fraction)
//
// A unit on its own is doubled or dropped on the toss of a coin.
func (o poolOwner) pool(first, size int, rescaling float64) pool {
	scale := o.design.factor[o.stratum] * rescaling
	n := float64(size)
	if whole := float64(o.design.Size[o.stratum]); whole > 1 {
		scale *= math.Sqrt((whole - 1) / whole)
	}
	p := pool{first: first, size: size, draws: size, base: float32(1 - scale), step: float32(scale)}
	switch {
	case size == 1:
		p.step *= 2
	case size > 1 && o.design.Strata() > 1:
		p.draws = size - 1
		p.step = float32(scale * n / (n - 1))
	}
	if math.Abs(float64(p.base)) < 1e-9 {
		p.base = 0
	}
	return p
}

// Draw fills multipliers, which has Units places.
func (r *Resampler) Draw(stream *random.Stream, multipliers []float32) {
	for _, p := range r.pools {
		own := multipliers[p.first:][:p.size]
		if p.size == 1 {
			own[0] = p.base + p.step*float32(stream.Bits()&1)
			continue
		}
		// A large pool is dealt to a block at a time, which keeps the random writes in the fastest cache.
		draws := p.draws
		for ; len(own) > blockSize; own = own[blockSize:] {
			here := 0
			if draws > 0 {
				here = int(distuv.Binomial{N: float64(draws), P: blockSize / float64(len(own)), Src: stream}.Rand())
			}
			p.dealToBlock(stream, (*[blockSize]float32)(own), here)
			draws -= here
		}
		p.deal(stream, own, draws)
	}
}

const blockBits = 12
const blockSize = 1 << blockBits

func (p pool) reset(units []float32) {
	if p.base == 0 {
		clear(units)
		return
	}
	for i := range units {
		units[i] = p.base
	}
}

func (p pool) dealToBlock(stream *random.Stream, block *[blockSize]float32, draws int) {
	const mask = blockSize - 1
	p.reset(block[:])
	burst := stream.Burst()
	bits := uint64(0)
	for ; draws >= 5; draws -= 5 {
		burst, bits = burst.Next()
		block[bits&mask] += p.step
		block[bits>>blockBits&mask] += p.step
		block[bits>>(2*blockBits)&mask] += p.step
		block[bits>>(3*blockBits)&mask] += p.step
		block[bits>>(4*blockBits)&mask] += p.step
	}
	for ; draws > 0; draws-- {
		block[stream.Bits()&mask] += p.step
	}
}

func (p pool) deal(stream *random.Stream, units []float32, draws int) {
	p.reset(units)
	size := uint64(len(units))
	for ; draws > 0; draws -= 2 {
		bits := stream.Bits()
		units[(bits>>32)*size>>32] += p.step
		if draws > 1 {
			units[(bits&math.MaxUint32)*size>>32] += p.step
		}
	}
}
