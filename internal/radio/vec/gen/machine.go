package main

import "math"

// Sizes in bytes of the types that kernels walk over.
const (
	float32Size   = 4
	complex64Size = 8
	realSize      = 64  // vec.Real
	complexSize   = 128 // vec.Complex
)

type (
	// register is a general register of the machine, which holds a pointer or a count.
	register any
	// vector is a vector register of the machine.
	vector any
	// operand is a vector, an address or a pattern.
	operand any
	// pattern is a constant with the same 32 bits in every lane.
	pattern uint32
	// address is a place in memory, offset bytes after the pointer in base.
	address struct {
		base   register
		offset int
	}
)

// constant returns the pattern of a float32.
func constant(value float64) pattern { return pattern(math.Float32bits(float32(value))) }

// at is the address of a part of a Real, or of the same part of a Complex's real half.
func at(base register, offset int) address { return address{base, offset} }

// imaginaryAt is the address of a part of a Complex's imaginary half.
func imaginaryAt(base register, offset int) address { return address{base, offset + realSize} }

// operation works lane by lane. IEEE 754 fixes each one's rounding, so all machines agree on the result.
type operation int

const (
	add operation = iota
	sub
	mul
	div
	maximum // gives its second operand if the first is not a number
	minimum // likewise
	and
	xor
	subInteger
)

// machine writes the instructions of one instruction set. Only a parameter of type operand may lie in memory.
type machine interface {
	// width is the size of a vector in bytes.
	width() int
	// begin starts a function with a Go signature, such as "(dst []Real) int", and end returns from it.
	begin(name, signature string)
	end()

	// These four load a parameter. The vector may only be read. An int is loaded as a pointer is.
	base(slice string) register
	length(slice string) register
	pointer(name string) register
	broadcastParameter(name string) vector

	// counter returns a register that holds 0, and pointerAt one that holds the word to which another points.
	counter() register
	pointerAt(r register) register
	clone(r register) register
	// shifted returns r·2ᵇⁱᵗˢ, rounded down.
	shifted(r register, bits int) register
	advance(bytes int, pointers ...register)
	advanceBy(bytes, pointer register)
	// repeatBy takes step from count and runs body, as long as count has so much left.
	repeatBy(count register, step int, body func())

	zero() vector
	// load returns a new vector, which the caller may change.
	load(from operand) vector
	store(to address, v vector)
	// prefetch starts to load a cache line, and does not wait for it.
	prefetch(from address)
	// broadcast puts one float32 in every lane, and broadcastComplex both halves of one complex64. Their
	// results may only be read, and those of broadcastComplex only until its next call.
	broadcast(from address) vector
	broadcastComplex(from address) (re, im vector)

	compute(op operation, a vector, b operand) vector
	// update is compute with the result in a.
	update(op operation, a vector, b operand)
	sqrt(v vector) vector
	// shiftLanes shifts each lane as a signed integer: left for positive bits, and right for negative.
	shiftLanes(v vector, bits int) vector
	integerToFloat(v vector) vector
	// addProduct sets sum += a·b, and subtractProduct sets sum −= a·b. Both round once.
	addProduct(sum, a vector, b operand)
	subtractProduct(sum, a vector, b operand)
	// hornerStep returns sum·x + coefficient, rounded once. It uses up sum.
	hornerStep(sum, x vector, coefficient pattern) vector

	// The rest cross lanes, which each instruction set does in its own way.

	// storeTotal adds the lanes of the Real at src in the order of vec.Real.Total, into the float32 at dst.
	storeTotal(dst, src register)
	// addTerm adds the weight of the vec.Term at term to each lane of sums whose bit is set. The lanes' bits
	// start Term.Offset uint16s after bits.
	addTerm(sums []vector, term, bits register)
	// skipOverlapping is the whole body of that kernel.
	skipOverlapping()
}

// writer describes the kernels, once for all machines. Each lane therefore meets the same operations in the same
// order on every machine, and ends with the same bits.
type writer struct {
	machine
	// dotsTile is how much of the result the inner loop of dots keeps in registers.
	dotsTile tile
}

// tile is a number of rows, and the bytes of each Real of theirs.
type tile struct{ rows, bytes int }

// repeat runs body count times, which may be zero. It uses up count.
func (w writer) repeat(count register, body func()) { w.repeatBy(count, 1, body) }

// repeatInTiles runs body for the largest tile as often as count allows, and then for each smaller one. The last tile
// must be 1. It uses up count.
func (w writer) repeatInTiles(count register, tiles []int, body func(tile int)) {
	for _, tile := range tiles {
		w.repeatBy(count, tile, func() { body(tile) })
	}
}

// parts lists the offset of each vector in a Real.
func (w writer) parts() []int { return w.partsBetween(0, realSize) }

func (w writer) partsBetween(first, end int) (offsets []int) {
	for offset := first; offset < end; offset += w.width() {
		offsets = append(offsets, offset)
	}
	return offsets
}

// loadComplex loads the same part of both halves of a Complex.
func (w writer) loadComplex(base register, offset int) (re, im vector) {
	re = w.load(at(base, offset))
	im = w.load(imaginaryAt(base, offset))
	return re, im
}
