package mimo

import "github.com/axsim/axsim/internal/radio/vec"

const (
	// dependent is the share of a row's power below which what is left after projection is rounding
	// error. It keeps the weights of collinear stations finite.
	dependent = 1e-10
	// tiny is added to a power that may be zero before dividing by it.
	tiny = 1e-30
)

// inverter builds the dual basis of the rows of a matrix A: the rows of (A·Aᴴ)⁻¹·A, which is the pseudo-inverse.
// It works on the rows themselves, since forming A·Aᴴ would square the condition number.
type inverter struct {
	overlaps      []vec.Complex // [row][later row]: the multiple of the row's remainder that the later one held
	powers        []vec.Real    // by row
	norm, inverse vec.Real
	root          [1]vec.Real
}

// invert replaces rows of the given length by their duals. Dual k answers 1 to row k, and 0 to the others.
//
// The modified Gram-Schmidt method leaves of each row what is orthogonal to those before it. That remainder answers 0
// to them already. Back substitution then removes what it answers to the later rows.
func (v *inverter) invert(rows []vec.Complex, length int) {
	count := len(rows) / length
	v.powers = vec.Resize(v.powers, count)
	v.overlaps = vec.Resize(v.overlaps, count*(count-1)/2)
	for k := range count {
		vec.Power(&v.powers[k], row(rows, k, length))
	}
	used := 0 // of the overlaps
	for k := range count {
		remainder := row(rows, k, length)
		later := rows[(k+1)*length:]
		overlaps := v.overlaps[used:][:count-k-1]
		used += len(overlaps)
		vec.Power(&v.norm, remainder)
		vec.InvertResidual(&v.inverse, &v.norm, &v.powers[k], dependent, tiny)
		vec.Dots(overlaps, later, remainder)
		vec.Scale(remainder, remainder, &v.inverse)
		vec.Subtract(later, overlaps, remainder)
		vec.Scale(overlaps, overlaps, &v.inverse)
	}
	for k := count - 2; k >= 0; k-- {
		overlaps := v.overlaps[used-(count-k-1) : used]
		used -= len(overlaps)
		vec.Combine(row(rows, k, length), rows[(k+1)*length:], overlaps)
	}
}

// normalise sets dst to src at unit norm. dst may be src.
func (v *inverter) normalise(dst, src []vec.Complex) { vec.Normalise(dst, src, v.root[:]) }
