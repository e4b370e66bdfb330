package setcover

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
)

// costs are whole numbers of some unit, so that sums are exact and a bound can be rounded up.
type costs struct {
	byRow          []int64
	unit, perWhole float64
}

func (c costs) value(units int64) float64 { return float64(units) * c.unit / c.perWhole }

func newCosts(given []float64, rows int) (costs, error) {
	if given == nil {
		return costs{slices.Repeat([]int64{1}, rows), 1, 1}, nil
	}
	if len(given) != rows {
		return costs{}, fail.Option("Costs", "there are %d costs for %d rows", len(given), rows)
	}
	places := 0
	for row, cost := range given {
		if !(cost >= 0) || math.IsInf(cost, 0) {
			return costs{}, fail.Option("Costs", "row %d has the cost %v", row, cost)
		}
		_, fraction, _ := strings.Cut(strconv.FormatFloat(cost, 'f', -1, 64), ".")
		places = max(places, len(fraction))
	}
	const mostExact = 1 << 50
	c, unit, sum := costs{byRow: make([]int64, rows), perWhole: math.Pow10(places)}, int64(0), 0.0
	for row, cost := range given {
		if sum += cost * c.perWhole; !(sum < mostExact) {
			return costs{}, fail.Limit("the costs have too many digits to be added exactly; round them")
		}
		c.byRow[row] = int64(math.Round(cost * c.perWhole))
		for rest := c.byRow[row]; rest != 0; {
			unit, rest = rest, unit%rest
		}
	}
	unit = max(unit, 1)
	for row := range c.byRow {
		c.byRow[row] /= unit
	}
	c.unit = float64(unit)
	return c, nil
}
