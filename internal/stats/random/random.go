// Package random gives every draw of every test a stream of its own, so that
// results depend neither on the order of work nor on what else is in the spec.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// Key names a family of streams.
type Key struct{ high, low uint64 }

// NewKey derives a key from the spec's seed and the names of a piece of work.
func NewKey(seed int, names ...string) Key {
	return Key{low: uint64(seed)}.Child(names...)
}

// Child derives the key of a part of the work.
func (k Key) Child(names ...string) Key {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %d %q", k.high, k.low, names))
	return Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

// Stream is a generator that can jump to the start of any draw.
type Stream struct {
	*rand.Rand
	source *rand.PCG
	key    Key
}

// Stream returns a generator at the start of draw 0.
func (k Key) Stream() *Stream {
	source := new(rand.PCG)
	stream := &Stream{Rand: rand.New(source), source: source, key: k}
	stream.Start(0)
	return stream
}

// Start moves to the start of a draw.
func (s *Stream) Start(draw int) {
	s.source.Seed(scramble(s.key.high+uint64(draw)*golden), scramble(s.key.low+uint64(draw)*golden))
}

const golden = 0x9e3779b97f4a7c15

// scramble is the SplitMix64 finaliser, which sends neighbouring draws to unrelated states.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Bits is Uint64 without the call through an interface, for inner loops.
func (s *Stream) Bits() uint64 { return s.source.Uint64() }

// Burst is a short run of SplitMix64 from a random start. Its state fits in a register, which the innermost loop needs.
type Burst uint64

// Burst starts one.
func (s *Stream) Burst() Burst { return Burst(s.Bits()) }

// Next gives the next state, and 64 random bits.
func (b Burst) Next() (Burst, uint64) { return b + golden, scramble(uint64(b)) }
