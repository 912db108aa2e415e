//go:build !linux

package main

import (
	"errors"
	"math"
	"os"
)

func evict(string) error { return errors.New("only Linux can drop files from its cache") }

func diskBytes(*os.ProcessState) float64 { return math.NaN() }
