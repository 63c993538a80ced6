// Package kernel holds the inner loops of a decision, which work on columns: slices with one value
// (row) per candidate. Each loop has an AVX2 version, chosen at run time, and a portable version with
// bit-identical results.
//
// A column's capacity must be at least Padded of its length. The padding is read, and is overwritten
// in a result, but it does not affect the answer unless a function says so.
package kernel

// Padded rounds a number of rows up to a multiple of 8, the number that the loops process at once.
func Padded(rows int) int { return (rows + 7) &^ 7 }

// Op is a function of two numbers. Max and Min give their second operand when the two are
// equal or either is NaN, as x86 does.
type Op uint8

// The functions.
const (
	Add Op = iota
	Sub
	Mul
	Div
	Max
	Min
)

// Apply is a op b.
func (op Op) Apply(a, b float64) float64 {
	switch {
	case op == Add:
		return a + b
	case op == Sub:
		return a - b
	case op == Mul:
		return float64(a * b) // the conversion forbids a fused multiply-add
	case op == Div && b == 0:
		return 1
	case op == Div:
		return a / b
	case op == Max && a > b, op == Min && a < b:
		return a
	default:
		return b
	}
}

// Step sets column Dst to A op B. An operand is a column's index, or the complement (^i)
// of a scalar's. Dst may be an operand.
type Step struct {
	Op        Op
	Dst, A, B int32
}

// Run carries out steps on the first rows of the columns that they name.
func Run(steps []Step, columns [][]float64, scalars []float64, rows int) {
	if fast && rows > 0 {
		runFast(steps, columns, scalars, rows)
		return
	}
	runPortable(steps, columns, scalars, rows)
}

// Lowest is the lowest rank among the rows with the lowest priority, counting only those
// whose need is at most limit and whose priority is not NaN; +Inf if there are none. The
// padding of need must be NaN.
func Lowest(priority, need, rank []float64, limit float64) float64 {
	if n := Padded(len(need)); fast && n > 0 {
		return lowestFast(priority[:n], need[:n], rank[:n], limit)
	}
	return lowestPortable(priority, need, rank, limit)
}

// TagBits is how many low bits of a distance Nearest uses to store an index. They must be 0 in its
// input.
const TagBits = 11

// Nearest sets dst[i] to the least of rows[k][i], with the lowest such k in its last TagBits.
// The rows must not be negative, and there must be some.
func Nearest(dst []float64, rows [][]float64) {
	if fast {
		nearestFast(dst[:Padded(len(dst))], rows)
		return
	}
	nearestPortable(dst, rows)
}

// Gather sets dst[i] to src[index[i]]. Indices must be in range, those in the padding too.
func Gather(dst, src []float64, index []int32) {
	if n := Padded(len(dst)); fast && n > 0 {
		gatherFast(dst[:n], src, index[:n])
		return
	}
	gatherPortable(dst, src, index)
}

// Find is the first position from start on that holds x, or len(list). The padding must not
// hold x.
func Find(list []int32, start int, x int32) int {
	if fast {
		return findFast(list[:Padded(len(list))][:len(list)], start, x)
	}
	return findPortable(list, start, x)
}
