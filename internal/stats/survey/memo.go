package survey

import (
	"sync"
	"sync/atomic"
)

var lastID atomic.Uint64

// nextID gives designs and columns a name that a memo can hold without keeping them alive.
func nextID() uint64 { return lastID.Add(1) }

// memo computes the value of each key once, whichever goroutine asks first.
type memo[K comparable, V any] struct {
	lock    sync.Mutex
	entries map[K]func() V
}

func (m *memo[K, V]) get(key K, compute func() V) V {
	m.lock.Lock()
	entry, ok := m.entries[key]
	if !ok {
		if m.entries == nil {
			m.entries = map[K]func() V{}
		}
		entry = sync.OnceValue(compute)
		m.entries[key] = entry
	}
	m.lock.Unlock()
	return entry()
}
