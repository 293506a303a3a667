package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// checkWord disassembles a line that encoding.line wrote, and compares the result with the line's comment.
func checkWord(t *testing.T, line string) {
	t.Helper()
	code, want, _ := strings.Cut(strings.TrimSpace(line), " // ")
	var word uint32
	if _, err := fmt.Sscanf(code, "WORD $0x%x", &word); err != nil {
		t.Fatalf("%q: %v", line, err)
	}
	decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, word))
	if got := arm64asm.GNUSyntax(decoded); err != nil || got != want {
		t.Errorf("%#08x reads as %q (%v), want %q", word, got, err, want)
	}
}

func TestEachEncodingWithEveryRegister(t *testing.T) {
	operands := map[encoding]int{
		fadd: 3, faddp: 3, fsub: 3, fmul: 3, fdiv: 3, fmaxnm: 3, fminnm: 3,
		fsqrt: 2, scvtf: 2, sshr(1): 2, sshr(23): 2, sshr(32): 2,
	}
	for e, count := range operands {
		t.Run(e.mnemonic+e.suffix, func(t *testing.T) {
			for number := range 32 {
				registers := []*virtual{fixedQuad(number), fixedQuad((number + 11) % 32), fixedQuad((number + 22) % 32)}
				checkWord(t, e.line(registers[:count]))
			}
		})
	}
}

func TestEveryWordOfTheGeneratedFile(t *testing.T) {
	text, err := os.ReadFile("../kernels_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	words := 0
	for line := range strings.Lines(string(text)) {
		if strings.Contains(line, "WORD") {
			checkWord(t, line)
			words++
		}
	}
	if words == 0 {
		t.Error("the file has no WORD")
	}
}

func TestARegisterSetBeforeALoopLastsThroughIt(t *testing.T) {
	m := new(neon)
	outer := m.general("MOVD $1")
	var inner *virtual
	m.repeatBy(m.general("MOVD $2"), 1, func() {
		m.advance(1, outer)
		inner = m.general("MOVD $3")
	})
	after := m.general("MOVD $4")
	m.body.allocate()
	if inner.number == outer.number {
		t.Errorf("the loop overwrites R%d, which its next pass reads", outer.number)
	}
	if after.number != outer.number {
		t.Errorf("R%d is not used again after the loop", outer.number)
	}
}
