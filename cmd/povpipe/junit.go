package main

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"povpipe/internal/results/expect"
)

type testSuite struct {
	Name     string     `xml:"name,attr"`
	Tests    int        `xml:"tests,attr"`
	Failures int        `xml:"failures,attr"`
	Cases    []testCase `xml:"testcase"`
}

type testCase struct {
	Class   string       `xml:"classname,attr"`
	Name    string       `xml:"name,attr"`
	Failure *testFailure `xml:"failure"`
}

type testFailure struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

func registerJUnit(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "junit", "", "also write the checks to this `file` as JUnit XML, for CI")
}

// newCase has passed if there are no complaints.
func newCase(class, name string, complaints []string) testCase {
	c := testCase{Class: class, Name: name}
	if len(complaints) > 0 {
		c.Failure = &testFailure{complaints[0], strings.Join(complaints, "\n")}
	}
	return c
}

func expectationCases(outcomes []expect.Outcome) (cases []testCase) {
	for _, outcome := range outcomes {
		var complaints []string
		if len(outcome.Misses) > 0 {
			complaints = strings.Split(outcome.Misses.Error(), "\n")
		}
		cases = append(cases, newCase("expect", outcome.Name, complaints))
	}
	return cases
}

// writeJUnit does nothing if path is empty.
func writeJUnit(path, specPath string, cases []testCase) error {
	if path == "" {
		return nil
	}
	suite := testSuite{Name: filepath.ToSlash(specPath), Tests: len(cases), Cases: cases}
	for _, c := range cases {
		if c.Failure != nil {
			suite.Failures++
		}
	}
	content, err := xml.MarshalIndent(struct {
		XMLName xml.Name  `xml:"testsuites"`
		Suite   testSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o777)
	}
	if err == nil {
		err = os.WriteFile(path, fmt.Appendf(nil, "%s%s\n", xml.Header, content), 0o666)
	}
	return err
}
