package compose

import "slices"

func pointers[T any](rows []T) []*T {
	all := make([]*T, len(rows))
	for i := range rows {
		all[i] = &rows[i]
	}
	return all
}

// groupBy keeps the order in which keys first appear.
func groupBy[T any, K comparable](rows []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	var last K
	at := -1
	for _, row := range rows {
		if k := key(row); at < 0 || k != last {
			var known bool
			at, known = places[k]
			if !known {
				at = len(groups)
				places[k] = len(groups)
				groups = append(groups, nil)
			}
			last = k
		}
		groups[at] = append(groups[at], row)
	}
	return groups
}

func indexBy[T any, K comparable](rows []T, key func(T) K) map[K][]T {
	index := map[K][]T{}
	for _, group := range groupBy(rows, key) {
		index[key(group[0])] = group
	}
	return index
}

func distinct[T any, K comparable](rows []T, key func(T) K) (keys []K) {
	seen := map[K]bool{}
	for _, row := range rows {
		if k := key(row); !seen[k] {
			seen[k] = true
			keys = append(keys, k)
		}
	}
	return keys
}

func places[K comparable](keys []K) map[K]int {
	index := make(map[K]int, len(keys))
	for i, key := range keys {
		index[key] = i
	}
	return index
}

func filter[T any](rows []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(rows), func(row T) bool { return !keep(row) })
}

func mapped[T, U any](rows []T, f func(T) U) []U {
	all := make([]U, len(rows))
	for i, row := range rows {
		all[i] = f(row)
	}
	return all
}

func first[T any](rows []T, most int) []T { return rows[:min(len(rows), most)] }

// latest keeps the end of a list, where the newest waves are.
func latest[T any](rows []T, most int) []T { return rows[max(len(rows)-most, 0):] }

func last[T any](rows []T) T { return rows[len(rows)-1] }
