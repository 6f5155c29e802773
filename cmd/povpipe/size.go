package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// byteSize is a flag's value, such as 512MB. Its units are powers of 1024, as Slurm's are.
type byteSize int64

const sizeUnits = "KMGT"

func (s *byteSize) Set(text string) error {
	parts := regexp.MustCompile(`^(\d+(?:\.\d+)?) *([KMGT])(?:I?B)?$`).
		FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text)))
	if parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64)
		bytes := math.Ldexp(number, 10+10*strings.Index(sizeUnits, parts[2]))
		if bytes >= 1 && bytes < 1<<62 {
			*s = byteSize(bytes)
			return nil
		}
	}
	return errors.New("give a positive size with its unit, such as 500MB or 4GB")
}

func (s byteSize) String() string {
	if s == 0 {
		return "0"
	}
	number := float64(s) / 1024
	unit := 0
	for ; number >= 1024 && unit < len(sizeUnits)-1; unit++ {
		number /= 1024
	}
	return strconv.FormatFloat(math.Round(number*10)/10, 'f', -1, 64) + " " + sizeUnits[unit:unit+1] + "B"
}

func (byteSize) Type() string { return "size" }
