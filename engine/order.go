package engine

import (
	"container/heap"
	"runtime/metrics"
	"slices"
)

// lineUp gives each pending task its turn, and returns those that can start.
// Files are read last, so that what is in memory is used up before more is loaded.
func (s *schedule) lineUp() queue {
	behind := loadsBehind(s.pending)
	for turn, load := range loadOrder(s.pending, behind) {
		s.tasks[load].turn = len(s.pending) + turn
	}
	var ready queue
	for turn, stage := range s.pending {
		t := s.tasks[stage]
		if len(stage.Files) == 0 {
			t.turn = turn
		}
		const growthInMemory = 4
		t.memory = growthInMemory * s.bytesOf(behind[stage])
		if t.waiting == 0 {
			heap.Push(&ready, t)
		}
	}
	return ready
}

func (o Options) bytesOf(loads []*Stage) (total int64) {
	for _, load := range loads {
		for _, path := range load.Files {
			size, _ := o.Files.Size(path)
			total += size
		}
	}
	return total
}

// loadOrder keeps few files in memory at once. A file stays until every file that some stage uses
// with it has been read, so the next to be read is one that the file nearest to leaving waits for.
func loadOrder(stages []*Stage, behind map[*Stage][]*Stage) (order []*Stage) {
	partners := map[*Stage][]*Stage{}
	var loads []*Stage
	for _, stage := range stages {
		if len(stage.Files) > 0 {
			loads = append(loads, stage)
		}
		for _, load := range behind[stage] {
			partners[load] = append(partners[load], behind[stage]...)
		}
	}
	awaited := map[*Stage]int{}
	for _, load := range loads {
		slices.SortFunc(partners[load], inOrder)
		partners[load] = slices.Compact(partners[load])
		awaited[load] = len(partners[load])
	}
	read := map[*Stage]bool{}
	var held []*Stage
	for len(order) < len(partners) {
		choices := &loads
		var nearest []*Stage
		if len(held) > 0 {
			nearest = partners[slices.MinFunc(held, func(a, b *Stage) int { return awaited[a] - awaited[b] })]
			choices = &nearest
		}
		for read[(*choices)[0]] {
			*choices = (*choices)[1:]
		}
		next := (*choices)[0]
		read[next] = true
		order = append(order, next)
		for _, partner := range partners[next] {
			awaited[partner]--
		}
		held = slices.DeleteFunc(append(held, next), func(load *Stage) bool { return awaited[load] == 0 })
	}
	return order
}

// hasRoom reports whether so many more bytes fit under the memory limit.
func (o Options) hasRoom(bytes int64) bool {
	if o.Memory == 0 {
		return true
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return int64(live[0].Value.Uint64())+bytes <= o.Memory
}

// queue is a heap of tasks by turn.
type queue []*task

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].turn < q[j].turn }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(t any)        { *q = append(*q, t.(*task)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
