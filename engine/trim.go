package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// ledgerName is a file to which each run adds what it wrote, so that few runs have to list the whole cache.
const ledgerName = "sizes"

// onDisk rounds a length up to whole blocks.
func onDisk(length int64) int64 { return (length + 4095) &^ 4095 }

type entry struct {
	path string
	fs.FileInfo
}

func (c *Cache) entries() (all []entry, bytes int64) {
	shards, _ := os.ReadDir(c.dir)
	for _, shard := range shards {
		if len(shard.Name()) != 2 {
			continue
		}
		files, _ := os.ReadDir(filepath.Join(c.dir, shard.Name()))
		for _, file := range files {
			if info, err := file.Info(); err == nil {
				all = append(all, entry{filepath.Join(c.dir, shard.Name(), file.Name()), info})
				bytes += onDisk(info.Size())
			}
		}
	}
	return all, bytes
}

// Usage counts the entries and the bytes that they take, and gives the limit on those.
func (c *Cache) Usage() (entries int, bytes, limit int64) {
	all, bytes := c.entries()
	return len(all), bytes, c.limit
}

// Clean removes all that the cache holds.
func (c *Cache) Clean() error { return os.RemoveAll(c.dir) }

// Account records what this process has written, for a later Trim by any process.
func (c *Cache) Account() {
	if written := c.written.Swap(0); written > 0 {
		ledger, err := os.OpenFile(filepath.Join(c.dir, ledgerName), os.O_WRONLY|os.O_APPEND, 0)
		if err == nil {
			fmt.Fprintln(ledger, written)
			ledger.Close()
		}
	}
}

// Trim removes the entries used longest ago if the cache is over its limit.
func (c *Cache) Trim() {
	c.Account()
	if total, err := c.ledgerTotal(); err == nil && total <= c.limit {
		return
	}
	all, total := c.entries()
	if total > c.limit {
		slices.SortFunc(all, func(a, b entry) int { return a.ModTime().Compare(b.ModTime()) })
		// Going well under the limit spares the next runs from trimming again.
		for ; len(all) > 0 && total > c.limit/10*8; all = all[1:] {
			if os.RemoveAll(all[0].path) == nil {
				total -= onDisk(all[0].Size())
			}
		}
	}
	os.WriteFile(filepath.Join(c.dir, ledgerName), fmt.Appendln(nil, total), 0o600)
}

// ledgerTotal fails once the ledger is long, since killed runs are missing from it.
func (c *Cache) ledgerTotal() (total int64, err error) {
	ledger, err := os.ReadFile(filepath.Join(c.dir, ledgerName))
	lines := strings.Fields(string(ledger))
	if err != nil || len(lines) == 0 || len(lines) > 100 {
		return 0, errors.New("the cache must be measured")
	}
	for _, line := range lines {
		bytes, err := strconv.ParseUint(line, 10, 56)
		if err != nil {
			return 0, err
		}
		total += int64(bytes)
	}
	return total, nil
}
