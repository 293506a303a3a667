package main

import (
	"fmt"
	"slices"
	"strings"
)

// quadSize is the size in bytes of a NEON register.
const quadSize = 16

// pair is a vector of the NEON machine: two registers, which one instruction loads or stores together. Where all lanes
// are equal and nothing changes them, one register serves as both.
type pair [2]*virtual

func newPair() pair { return pair{newQuad(), newQuad()} }

// neon is the machine for arm64. Go's assembler lists operands backwards: VSUB b, a, result.
type neon struct {
	file  strings.Builder
	loops int // so far in the file, to name labels

	// These describe the function that is being written.
	name      string
	frame     frame
	body      listing
	constants []pairContent // its table in memory
	table     *virtual      // points to that table
}

// pairContent is the content of a pair: eight 32-bit lanes.
type pairContent [2 * quadSize / float32Size]uint32

// assembly returns the file.
func (m *neon) assembly() []byte {
	return []byte(generatedNotice + "\n#include \"textflag.h\"\n" + m.file.String())
}

// emit appends a line in Go's syntax. An argument that is a register prints as its number.
func (m *neon) emit(format string, arguments ...any) {
	var registers []*virtual
	for _, argument := range arguments {
		if r, isRegister := argument.(*virtual); isRegister {
			registers = append(registers, r)
		}
	}
	m.body = append(m.body, instruction{registers: registers, line: func() string {
		values := slices.Clone(arguments)
		for i, argument := range arguments {
			if r, isRegister := argument.(*virtual); isRegister {
				values[i] = r.number
			}
		}
		return fmt.Sprintf(format, values...)
	}})
}

// encode appends an instruction that Go's assembler lacks. The result comes first.
func (m *neon) encode(e encoding, registers ...*virtual) {
	m.body = append(m.body, instruction{registers: registers, line: func() string { return e.line(registers) }})
}

func (*neon) width() int { return 2 * quadSize }

func (m *neon) begin(name, signature string) {
	m.name = name
	m.frame = frameOf(signature)
	m.body = nil
	m.constants = nil
	m.table = newGeneral()
	m.emit("MOVD $%sConstants<>(SB), R%d", name, m.table)
}

func (m *neon) end() {
	m.emit("RET")
	if len(m.constants) == 0 {
		m.body = m.body[1:] // there is no table to point to
	}
	fmt.Fprintf(&m.file, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n%s", m.name, m.frame.size, m.body.text())
	if len(m.constants) > 0 {
		m.writeConstants()
	}
}

func (m *neon) writeConstants() {
	m.file.WriteString("\n")
	offset := 0
	for _, lanes := range m.constants {
		for two := range slices.Chunk(lanes[:], 2) {
			fmt.Fprintf(&m.file, "DATA %sConstants<>+%d(SB)/8, $0x%08x%08x\n", m.name, offset, two[1], two[0])
			offset += wordSize
		}
	}
	fmt.Fprintf(&m.file, "GLOBL %sConstants<>(SB), RODATA|NOPTR, $%d\n", m.name, offset)
}

// tableEntry returns the address of a constant, which it adds to the function's table if need be.
func (m *neon) tableEntry(lanes pairContent) address {
	if !slices.Contains(m.constants, lanes) {
		m.constants = append(m.constants, lanes)
	}
	return at(m.table, slices.Index(m.constants, lanes)*m.width())
}

func (m *neon) patternEntry(p pattern) address {
	var lanes pairContent
	for i := range lanes {
		lanes[i] = uint32(p)
	}
	return m.tableEntry(lanes)
}

// argument loads a word of a parameter, under the name that go vet expects.
func (m *neon) argument(name, suffix string, word int) *virtual {
	r := newGeneral()
	m.emit("MOVD %s%s+%d(FP), R%d", name, suffix, m.frame.offsets[name]+word*wordSize, r)
	return r
}

func (m *neon) base(slice string) register   { return m.argument(slice, "_base", 0) }
func (m *neon) length(slice string) register { return m.argument(slice, "_len", 1) }
func (m *neon) pointer(name string) register { return m.argument(name, "", 0) }

func (m *neon) broadcastParameter(name string) vector {
	v := newQuad()
	m.emit("FMOVS %s+%d(FP), F%d", name, m.frame.offsets[name], v)
	m.emit("VDUP V%d.S[0], V%d.S4", v, v)
	return pair{v, v}
}

// general emits an instruction whose last operand is a new general register.
func (m *neon) general(format string, arguments ...any) *virtual {
	result := newGeneral()
	m.emit(format+", R%d", append(arguments, result)...)
	return result
}

func (m *neon) counter() register             { return m.general("MOVD $0") }
func (m *neon) pointerAt(r register) register { return m.general("MOVD (R%d)", r) }
func (m *neon) clone(r register) register     { return m.general("MOVD R%d", r) }

func (m *neon) shifted(r register, bits int) register {
	if bits < 0 {
		return m.general("LSR $%d, R%d", -bits, r)
	}
	return m.general("LSL $%d, R%d", bits, r)
}

func (m *neon) advance(bytes int, pointers ...register) {
	for _, p := range pointers {
		m.emit("ADD $%d, R%d", bytes, p)
	}
}

func (m *neon) advanceBy(bytes, pointer register) { m.emit("ADD R%d, R%d", bytes, pointer) }

func (m *neon) repeatBy(count register, step int, body func()) {
	m.loops++
	loop := fmt.Sprint("loop", m.loops)
	done := fmt.Sprint("done", m.loops)
	m.emit("SUBS $%d, R%d", step, count)
	m.emit("BLO %s", done)
	m.openLoop(loop)
	body()
	m.emit("SUBS $%d, R%d", step, count)
	m.closeLoop("BHS", loop)
	m.emit("%s:", done)
	m.advance(step, count)
}

// openLoop and closeLoop write a label and the branch back to it, and mark them for the register allocator.
func (m *neon) openLoop(label string) {
	m.emit("%s:", label)
	m.body[len(m.body)-1].opensLoop = true
}

func (m *neon) closeLoop(branch, label string) {
	m.emit("%s %s", branch, label)
	m.body[len(m.body)-1].closesLoop = true
}

func (m *neon) zero() vector {
	v := newPair()
	for _, half := range v {
		m.emit("VMOVI $0, V%d.B16", half)
	}
	return v
}

func (m *neon) load(from operand) vector {
	v := newPair()
	switch from := from.(type) {
	case address:
		m.emit("FLDPQ %d(R%d), (F%d, F%d)", from.offset, from.base, v[0], v[1])
	case pattern:
		return m.load(m.patternEntry(from))
	case pair:
		for half := range v {
			m.emit("VMOV V%d.B16, V%d.B16", from[half], v[half])
		}
	}
	return v
}

// inRegisters returns an operand as a pair that is only read. No NEON arithmetic can read memory.
func (m *neon) inRegisters(o operand) pair {
	switch o := o.(type) {
	case address:
		return m.load(o).(pair)
	case pattern:
		entry := m.patternEntry(o)
		v := newQuad()
		m.emit("FMOVQ %d(R%d), F%d", entry.offset, entry.base, v)
		return pair{v, v}
	default:
		return o.(pair)
	}
}

func (m *neon) store(to address, v vector) {
	halves := v.(pair)
	m.emit("FSTPQ (F%d, F%d), %d(R%d)", halves[0], halves[1], to.offset, to.base)
}

func (m *neon) prefetch(from address) { m.emit("PRFM %d(R%d), PLDL1KEEP", from.offset, from.base) }

// pointTo returns a register that holds an address, for the loads that take no offset.
func (m *neon) pointTo(place address) register {
	if place.offset == 0 {
		return place.base
	}
	return m.general("ADD $%d, R%d", place.offset, place.base)
}

func (m *neon) broadcast(from address) vector {
	v := newQuad()
	m.emit("VLD1R (R%d), [V%d.S4]", m.pointTo(from), v)
	return pair{v, v}
}

// broadcastComplex always uses the same two registers, because VLD2R needs neighbours.
func (m *neon) broadcastComplex(from address) (re, im vector) {
	first := fixedQuad(vectorRegisters.last + 1)
	second := fixedQuad(vectorRegisters.last + 2)
	m.emit("VLD2R (R%d), [V%d.S4, V%d.S4]", m.pointTo(from), first, second)
	return pair{first, first}, pair{second, second}
}

// Each operation has either an encoding of ours, or a form in Go's assembler.
var (
	neonEncodings = map[operation]encoding{add: fadd, sub: fsub, mul: fmul, div: fdiv, maximum: fmaxnm, minimum: fminnm}
	neonFormats   = map[operation]string{
		and:        "VAND V%d.B16, V%d.B16, V%d.B16",
		xor:        "VEOR V%d.B16, V%d.B16, V%d.B16",
		subInteger: "VSUB V%d.S4, V%d.S4, V%d.S4",
	}
)

func (m *neon) computeInto(result pair, o operation, a, b pair) {
	for half := range result {
		if e, isEncoded := neonEncodings[o]; isEncoded {
			m.encode(e, result[half], a[half], b[half])
		} else {
			m.emit(neonFormats[o], b[half], a[half], result[half])
		}
	}
}

func (m *neon) compute(o operation, a vector, b operand) vector {
	result := newPair()
	m.computeInto(result, o, a.(pair), m.inRegisters(b))
	return result
}

func (m *neon) update(o operation, a vector, b operand) {
	m.computeInto(a.(pair), o, a.(pair), m.inRegisters(b))
}

func (m *neon) unary(e encoding, v vector) vector {
	result := newPair()
	for half := range result {
		m.encode(e, result[half], v.(pair)[half])
	}
	return result
}

func (m *neon) sqrt(v vector) vector           { return m.unary(fsqrt, v) }
func (m *neon) integerToFloat(v vector) vector { return m.unary(scvtf, v) }

func (m *neon) shiftLanes(v vector, bits int) vector {
	if bits < 0 {
		return m.unary(sshr(-bits), v)
	}
	result := newPair()
	for half := range result {
		m.emit("VSHL $%d, V%d.S4, V%d.S4", bits, v.(pair)[half], result[half])
	}
	return result
}

func (m *neon) addProduct(sum, a vector, b operand)      { m.fused("VFMLA", sum.(pair), a.(pair), b) }
func (m *neon) subtractProduct(sum, a vector, b operand) { m.fused("VFMLS", sum.(pair), a.(pair), b) }

func (m *neon) fused(mnemonic string, sum, a pair, b operand) {
	factor := m.inRegisters(b)
	for half := range sum {
		m.emit("%s V%d.S4, V%d.S4, V%d.S4", mnemonic, factor[half], a[half], sum[half])
	}
}

// hornerStep adds the product to a new copy of the coefficient, since NEON's multiply-add overwrites its addend.
func (m *neon) hornerStep(sum, x vector, coefficient pattern) vector {
	next := m.load(coefficient)
	m.addProduct(next, sum, x)
	return next
}
