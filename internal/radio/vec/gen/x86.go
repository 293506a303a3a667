package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sizes in bytes of the vector registers of AVX2 and AVX-512.
const (
	ymmSize = 32
	zmmSize = 64
)

// x86 is the machine for AVX2 and AVX-512. avo allocates its registers, and keeps the file in a global variable.
// Go's assembler lists operands backwards: VSUBPS b, a, result.
type x86 struct{ vectorSize int }

func startX86() { avo.Package("./names") }

// finishX86 writes the assembly file that the flag -out names.
func finishX86() { avo.Generate() }

func (m x86) width() int { return m.vectorSize }

func (x86) begin(name, signature string) { avo.TEXT(name, avo.NOSPLIT, "func"+signature) }

func (x86) end() {
	avo.VZEROUPPER()
	avo.RET()
}

func (x86) base(slice string) register   { return avo.Load(avo.Param(slice).Base(), avo.GP64()) }
func (x86) length(slice string) register { return avo.Load(avo.Param(slice).Len(), avo.GP64()) }
func (x86) pointer(name string) register { return avo.Load(avo.Param(name), avo.GP64()) }

// broadcastParameter reads the stack directly. avo.Load would use an SSE instruction, and some processors stall for
// hundreds of cycles on one of those among AVX instructions.
func (m x86) broadcastParameter(name string) vector {
	parameter, err := avo.Param(name).Resolve()
	must(err)
	return m.emit(avo.VBROADCASTSS, parameter.Addr)
}

// x86Operand turns a register, a vector, an address or a pattern into avo's form.
func x86Operand(o operand) op.Op {
	switch o := o.(type) {
	case address:
		return op.Mem{Base: o.base.(reg.Register), Disp: o.offset}
	case pattern:
		return x86Table(fmt.Sprintf("all%08x", uint32(o)), zmmSize, func(int) uint32 { return uint32(o) })
	default:
		return o.(op.Op)
	}
}

var x86Tables = map[string]op.Mem{}

// x86Table returns a constant in memory, of so many bytes.
func x86Table(name string, size int, word func(lane int) uint32) op.Mem {
	if _, known := x86Tables[name]; !known {
		x86Tables[name] = avo.GLOBL(name, avo.RODATA|avo.NOPTR)
		for lane := 0; lane < size/float32Size; lane += 2 {
			avo.DATA(float32Size*lane, op.U64(uint64(word(lane))|uint64(word(lane+1))<<32))
		}
	}
	return x86Tables[name]
}

func (m x86) newVector() reg.VecVirtual {
	if m.vectorSize == zmmSize {
		return avo.ZMM()
	}
	return avo.YMM()
}

// emit writes an instruction whose result goes into a new vector.
func (m x86) emit(instruction func(...op.Op), operands ...operand) reg.VecVirtual {
	result := m.newVector()
	x86Emit(instruction, append(operands, result)...)
	return result
}

func x86Emit(instruction func(...op.Op), operands ...operand) {
	var converted []op.Op
	for _, o := range operands {
		converted = append(converted, x86Operand(o))
	}
	instruction(converted...)
}

func (x86) counter() register {
	result := avo.GP64()
	avo.XORQ(result, result)
	return result
}

func (m x86) pointerAt(r register) register { return m.clone(at(r, 0)) }

func (x86) clone(r register) register {
	result := avo.GP64()
	avo.MOVQ(x86Operand(r), result)
	return result
}

func (m x86) shifted(r register, bits int) register {
	result := x86Operand(m.clone(r))
	if bits < 0 {
		avo.SHRQ(op.U8(-bits), result)
	} else {
		avo.SHLQ(op.U8(bits), result)
	}
	return result
}

func (x86) advance(bytes int, pointers ...register) {
	for _, p := range pointers {
		avo.ADDQ(op.U32(bytes), x86Operand(p))
	}
}

func (x86) advanceBy(bytes, pointer register) { avo.ADDQ(x86Operand(bytes), x86Operand(pointer)) }

var x86Loops int

func (x86) repeatBy(count register, step int, body func()) {
	x86Loops++
	loop := fmt.Sprint("loop", x86Loops)
	done := fmt.Sprint("done", x86Loops)
	counter := x86Operand(count)
	avo.SUBQ(op.U8(step), counter)
	avo.JCS(op.LabelRef(done))
	avo.Label(loop)
	body()
	avo.SUBQ(op.U8(step), counter)
	avo.JCC(op.LabelRef(loop))
	avo.Label(done)
	avo.ADDQ(op.U8(step), counter)
}

func (m x86) zero() vector {
	v := m.newVector()
	avo.VXORPS(v, v, v)
	return v
}

func (m x86) load(from operand) vector      { return m.emit(avo.VMOVUPS, from) }
func (x86) store(to address, v vector)      { x86Emit(avo.VMOVUPS, v, to) }
func (m x86) broadcast(from address) vector { return m.emit(avo.VBROADCASTSS, from) }

func (x86) prefetch(from address) { avo.PREFETCHT0(x86Operand(from)) }

func (m x86) broadcastComplex(from address) (re, im vector) {
	return m.broadcast(from), m.broadcast(at(from.base, from.offset+float32Size))
}

var x86Instructions = map[operation]func(...op.Op){
	add:        avo.VADDPS,
	sub:        avo.VSUBPS,
	mul:        avo.VMULPS,
	div:        avo.VDIVPS,
	maximum:    avo.VMAXPS,
	minimum:    avo.VMINPS,
	and:        avo.VANDPS,
	xor:        avo.VXORPS,
	subInteger: avo.VPSUBD,
}

func (m x86) compute(o operation, a vector, b operand) vector {
	return m.emit(x86Instructions[o], b, a)
}
func (x86) update(o operation, a vector, b operand)  { x86Emit(x86Instructions[o], b, a, a) }
func (m x86) sqrt(v vector) vector                   { return m.emit(avo.VSQRTPS, v) }
func (m x86) integerToFloat(v vector) vector         { return m.emit(avo.VCVTDQ2PS, v) }
func (x86) addProduct(sum, a vector, b operand)      { x86Emit(avo.VFMADD231PS, b, a, sum) }
func (x86) subtractProduct(sum, a vector, b operand) { x86Emit(avo.VFNMADD231PS, b, a, sum) }

func (m x86) shiftLanes(v vector, bits int) vector {
	if bits < 0 {
		return m.emit(avo.VPSRAD, op.U8(-bits), v)
	}
	return m.emit(avo.VPSLLD, op.U8(bits), v)
}

func (x86) hornerStep(sum, x vector, coefficient pattern) vector {
	x86Emit(avo.VFMADD213PS, coefficient, x, sum)
	return sum
}
