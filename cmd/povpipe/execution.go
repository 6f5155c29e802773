package main

import (
	"cmp"
	"math"
	"os"

	"github.com/spf13/cobra"

	"povpipe/engine"
	"povpipe/internal/run/heap"
	"povpipe/internal/run/job"
)

// machineFlags are the flags of every command that computes.
type machineFlags struct {
	jobs   int
	memory byteSize
}

func (f *machineFlags) register(command *cobra.Command) {
	command.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "how many cores to use; results do not depend on it (default all)")
	command.Flags().Var(&f.memory, "memory", "start no stage beside another if memory might pass this, such as 4GB")
}

func (f *machineFlags) execution(command *cobra.Command, specPath string) (job.Execution, error) {
	if command.Flags().Changed("jobs") && f.jobs < 1 {
		return job.Execution{}, badCall("--jobs must be at least 1")
	}
	execution := job.Execution{Jobs: f.jobs}
	heap.Tune()
	if f.memory > 0 {
		execution.Memory = heap.Limit(int64(f.memory))
	} else if bytes := dataBytes(specPath); bytes > 4<<20 {
		const growthInMemory = 8
		heap.PreferHugePages(int(min(growthInMemory*bytes, 6<<30, math.MaxInt/4)))
	}
	return execution, nil
}

func dataBytes(specPath string) (total int64) {
	for _, path := range job.DataFiles(specPath) {
		if info, err := os.Stat(path); err == nil {
			total += info.Size()
		}
	}
	return total
}

// cacheFlags say where the cache is, and how large it may grow.
type cacheFlags struct {
	dir  string
	size byteSize
	off  bool
}

func (f *cacheFlags) register(command *cobra.Command) {
	command.PersistentFlags().
		StringVar(&f.dir, "cache", "", "the cache folder (default $POVPIPE_CACHE, else the user's cache folder)")
	command.PersistentFlags().
		Var(&f.size, "cache-size", "the most that the cache may hold (default $POVPIPE_CACHE_SIZE, else 2GB)")
	command.MarkPersistentFlagDirname("cache")
}

func (f *cacheFlags) registerOptional(command *cobra.Command) {
	f.register(command)
	command.Flags().BoolVar(&f.off, "no-cache", false, "neither read nor write the cache")
}

// open gives nil for --no-cache.
func (f *cacheFlags) open() (*engine.Cache, error) {
	if f.off {
		return nil, nil
	}
	if size := os.Getenv("POVPIPE_CACHE_SIZE"); f.size == 0 && size != "" {
		if err := f.size.Set(size); err != nil {
			return nil, badCall("POVPIPE_CACHE_SIZE is %q: %v", size, err)
		}
	}
	return job.OpenCache(f.dir, cmp.Or(int64(f.size), job.DefaultCacheSize))
}

func registerOut(command *cobra.Command, out *string) {
	command.Flags().StringVarP(out, "out", "o", "", "the result folder (default results/<spec's name> beside the spec)")
	command.MarkFlagDirname("out")
}
