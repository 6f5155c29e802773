// Benchmark times whole runs of povpipe on two synthetic waves, and with -peers runs R's survey and laeken
// on the same files: go run ./ci/benchmark [flags] POVPIPE [JOB...]. It needs GNU time.
package main

import (
	"bytes"
	_ "embed"
	"encoding/csv"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

//go:embed peers.R
var peersScript []byte

const stratified = ", strata: stratum, cluster: cluster"

type job struct {
	name, design, analysis string
	peerColumn             string // the cell of the indices table that the R package of this name prints too
}

func test(test string) string { return "comparisons: {c: {across: wave, tests: {t: " + test + "}}}" }

var jobs = []job{
	{"mean", stratified, "indices: {i: {measures: mean}}", ""},
	{"profile", "", test("{test: cvm, curve: tip, line: relative}"), ""},
	{"lorenz", "", test("{test: ks, curve: lorenz}"), ""},
	{"indices", stratified, "indices: {i: {lines: relative, measures: [headcount, gap, severity], by: region}}", ""},
	{"districts", stratified, "indices: {i: {lines: relative, measures: [headcount, gap, severity], by: district}}", ""},
	{"restricted", stratified, test("{test: min_t, curve: dominance(1), range: [2000, 30000]}"), ""},
	{"clustered", stratified, test("{test: cvm, curve: tip, line: relative}"), ""},
	{"survey", stratified, "indices: {i: {lines: fixed, measures: [headcount, gap, severity], by: region}}", "std_error"},
	{"laeken", stratified, "indices: {i: {lines: relative, measures: [headcount, gini], by: region}}", "estimate"},
}

const specFormat = `version: 1
sources: {s: {path: "wave_{wave}.%s", design: {weight: weight%s}}}
welfare: {income: {value: income, persons: persons}}
lines: {relative: {value: 0.5 * median, strict: true}, fixed: {value: 10000, strict: true}}
%s
`

func main() {
	rows := flag.Int("rows", 200_000, "rows in each wave")
	format := flag.String("format", "csv", "csv or parquet")
	runs := flag.Int("runs", 3, "runs of each job; the median is shown")
	peers := flag.Bool("peers", false, "run R too, on the jobs survey and laeken; it needs -format csv")
	flag.Parse()
	if flag.NArg() == 0 || *runs < 1 {
		log.Fatal("usage: benchmark [flags] POVPIPE [JOB...]")
	}
	dir, err := os.MkdirTemp("", "benchmark")
	if err == nil {
		err = writeWaves(dir, *format, *rows)
	}
	for _, j := range jobs {
		if err == nil && (flag.NArg() == 1 || slices.Contains(flag.Args()[1:], j.name)) {
			err = j.measure(flag.Arg(0), dir, *format, *rows, *runs, *peers)
		}
	}
	os.RemoveAll(dir)
	if err != nil {
		log.Fatal(err)
	}
}

func (j job) measure(povpipe, dir, format string, rows, runs int, peers bool) error {
	spec := filepath.Join(dir, "spec.yaml")
	out := filepath.Join(dir, "out")
	if err := os.WriteFile(spec, fmt.Appendf(nil, specFormat, format, j.design, j.analysis), 0o666); err != nil {
		return err
	}
	ours, err := median(runs, out, povpipe, "run", spec, "--out", out, "--no-cache", "--quiet")
	if err != nil {
		return err
	}
	fmt.Printf(
		"%-10s %7.2f s %6.0f MB %5.0f bytes a row\n",
		j.name,
		ours.seconds,
		ours.bytes/1e6,
		ours.bytes/float64(2*rows),
	)
	if !peers || j.peerColumn == "" {
		return nil
	}
	script := filepath.Join(dir, "peers.R")
	if err := os.WriteFile(script, peersScript, 0o666); err != nil {
		return err
	}
	theirs, err := median(runs, "", "Rscript", script, j.name, dir)
	if err != nil {
		return err
	}
	fmt.Printf(
		"  in R     %7.2f s %6.0f MB; povpipe is %.0f times as fast\n",
		theirs.seconds,
		theirs.bytes/1e6,
		theirs.seconds/ours.seconds,
	)
	return agree(filepath.Join(out, "indices.csv"), j.peerColumn, theirs.output)
}

type timing struct {
	seconds, bytes float64
	output         string
}

// median clears a folder before each run, so that every run writes its results.
func median(runs int, clear string, command ...string) (timing, error) {
	all := make([]timing, runs)
	for i := range all {
		os.RemoveAll(clear)
		run := exec.Command("/usr/bin/time", append([]string{"-f", "%M"}, command...)...)
		complaints := new(bytes.Buffer)
		run.Stderr = complaints
		began := time.Now()
		output, err := run.Output()
		if err != nil {
			return timing{}, fmt.Errorf("%s: %w\n%s", command[0], err, complaints)
		}
		words := strings.Fields(complaints.String())
		kilobytes, _ := strconv.ParseFloat(words[len(words)-1], 64)
		all[i] = timing{time.Since(began).Seconds(), 1024 * kilobytes, string(output)}
	}
	slices.SortFunc(all, func(a, b timing) int { return int(math.Copysign(1, a.seconds-b.seconds)) })
	return all[runs/2], nil
}

// agree checks the table's last row, which is for the last measure in the last region of the last wave.
func agree(table, column, printed string) error {
	content, err := os.ReadFile(table)
	if err != nil {
		return err
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		return err
	}
	ours, _ := strconv.ParseFloat(records[len(records)-1][slices.Index(records[0], column)], 64)
	theirs, _ := strconv.ParseFloat(strings.TrimSpace(printed), 64)
	if !(math.Abs(ours/theirs-1) < 1e-6) {
		return fmt.Errorf("povpipe has %v and R has %v", ours, theirs)
	}
	return nil
}
