package words

import (
	"math"
	"strconv"
)

// Thousandths rounds a share from 0 to 1. Only all gives 1000, and only nothing gives 0.
func Thousandths(share float64) int64 {
	return int64(math.Round(1000 * offEnds(share)))
}

// Share writes one with three decimals, as Thousandths rounds it.
func Share(share float64) string { return strconv.FormatFloat(offEnds(share), 'f', 3, 64) }

// Percent writes a share in hundredths, with one decimal.
func Percent(share float64) string { return strconv.FormatFloat(100*offEnds(share), 'f', 1, 64) + "%" }

func offEnds(share float64) float64 {
	if share > 0 && share < 1 {
		return min(max(share, 0.001), 0.999)
	}
	return share
}
