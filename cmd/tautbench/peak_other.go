//go:build !unix

package main

import (
	"math"
	"os"
)

// peakBytes returns NaN, since this system does not keep it for a finished process.
func peakBytes(*os.ProcessState) float64 { return math.NaN() }

func forgetPeak() {}
