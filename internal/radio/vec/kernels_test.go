package vec

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"testing"
	"unsafe"

	"github.com/axsim/axsim/internal/testkit"
)

func randomReals(rng *rand.Rand, n int) []Real {
	blocks := make([]Real, n)
	for i := range Flat(blocks) {
		Flat(blocks)[i] = float32(rng.NormFloat64())
	}
	return blocks
}

func randomComplexes(rng *rand.Rand, n int) []Complex {
	blocks := make([]Complex, n)
	for i := range blocks {
		parts := randomReals(rng, 2)
		blocks[i] = Complex{parts[0], parts[1]}
	}
	return blocks
}

func flatComplex(blocks []Complex) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(blocks))), len(blocks)*2*Lanes)
}

// kernelCases run one kernel on m × n random inputs. Each output has a spare block at its end,
// so that a write past the end shows.
var kernelCases = map[string]func(k kernelSet, rng *rand.Rand, m, n int) []float32{
	"skipOverlapping": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		sets := make([]uint64, m*n)
		for i := range sets {
			sets[i] = rng.Uint64()
		}
		return []float32{float32(k.skipOverlapping(sets, 0x8001_0000_0100_0003))}
	},
	"dots": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		dst := randomComplexes(rng, m+1)
		k.dots(dst[:m], randomComplexes(rng, m*n), randomComplexes(rng, n))
		return flatComplex(dst)
	},
	"subtract": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		rows := randomComplexes(rng, m*n+1)
		k.subtract(rows[:m*n], randomComplexes(rng, m), randomComplexes(rng, n))
		return flatComplex(rows)
	},
	"combine": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		dst := randomComplexes(rng, n+1)
		k.combine(dst[:n], randomComplexes(rng, m*n), randomComplexes(rng, m))
		return flatComplex(dst)
	},
	"addWeightedPower": func(k kernelSet, rng *rand.Rand, _, n int) []float32 {
		dst := randomReals(rng, 2)
		k.addWeightedPower(&dst[0], randomComplexes(rng, n), Flat(randomReals(rng, Blocks(n)))[:n], rng.Float32())
		return Flat(dst)
	},
	"blend": func(k kernelSet, rng *rand.Rand, _, _ int) []float32 {
		blocks := randomReals(rng, 3)
		k.blend(&blocks[0], &blocks[1], &blocks[2], rng.Float32(), -rng.Float32())
		return Flat(blocks)
	},
	"squares": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		k.squares(dst[:m], randomReals(rng, m))
		return Flat(dst)
	},
	"invertResidual": func(k kernelSet, rng *rand.Rand, _, _ int) []float32 {
		blocks := randomReals(rng, 4)
		blocks[1][3] = float32(math.NaN())
		k.invertResidual(&blocks[0], &blocks[1], &blocks[2], rng.Float32(), 0.01)
		return Flat(blocks)
	},
	"values": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		dst := randomReals(rng, m*n+1)
		queues := make([]Queues, m)
		for b := range queues {
			parts := randomReals(rng, 3)
			queues[b] = Queues{parts[0], parts[1], parts[2]}
		}
		k.values(dst[:m*n], queues, randomReals(rng, m), Flat(randomReals(rng, Blocks(n)))[:n])
		return Flat(dst)
	},
	"spreads": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomComplexes(rng, m+1)
		k.spreads(dst[:m], randomComplexes(rng, m+1))
		return flatComplex(dst)
	},
	"sumCapacities": func(k kernelSet, rng *rand.Rand, _, n int) []float32 {
		blocks := randomReals(rng, 5)
		for i, x := range Flat(blocks) {
			Flat(blocks)[i] = 30 * x * x
		}
		k.sumCapacities(&blocks[0], &blocks[2], Flat(blocks[3:])[:n], 10)
		return Flat(blocks[:2])
	},
	"prefetch": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		src := randomComplexes(rng, m+1)
		k.prefetch(src[:m])
		return flatComplex(src)
	},
	"power": func(k kernelSet, rng *rand.Rand, _, n int) []float32 {
		dst := randomReals(rng, 2)
		k.power(&dst[0], randomComplexes(rng, n))
		return Flat(dst)
	},
	"weighConjugates": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomComplexes(rng, m+1)
		k.weighConjugates(dst[:m], randomComplexes(rng, m), Flat(randomReals(rng, Blocks(m)))[:m])
		return flatComplex(dst)
	},
	"scale": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomComplexes(rng, m+1)
		k.scale(dst[:m], dst[:m], &randomReals(rng, 1)[0])
		return flatComplex(dst)
	},
	"lerp": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		dst := randomComplexes(rng, m+1)
		pulls := make([]Pull, n%6)
		for i := range pulls {
			pulls[i] = Pull{randomComplexes(rng, m), rng.Float32()}
		}
		k.lerp(dst[:m], randomComplexes(rng, m), pulls)
		return flatComplex(dst)
	},
	"phasors": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomComplexes(rng, m+1)
		k.phasors(dst[:m], &randomReals(rng, 1)[0], Flat(randomReals(rng, m))[:m])
		return flatComplex(dst)
	},
	"mix": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		dst := randomComplexes(rng, m+1)
		factors := make([]complex64, m*n)
		for i := range factors {
			factors[i] = complex(rng.Float32()-0.5, rng.Float32()-0.5)
		}
		k.mix(dst[:m], randomComplexes(rng, n), factors)
		return flatComplex(dst)
	},
	"turns": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		src := randomComplexes(rng, m+1)
		copy(src[0].Re[:], []float32{0, 1, 0, 2}) // both axes, the origin and a diagonal
		copy(src[0].Im[:], []float32{1, 0, 0, 2})
		k.turns(dst[:m], src[:m])
		return Flat(dst)
	},
	"addMagnitudes": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		k.addMagnitudes(dst[:m], randomComplexes(rng, m), &randomReals(rng, 1)[0])
		return Flat(dst)
	},
	"addPowers": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		k.addPowers(dst[:m], randomComplexes(rng, m), &randomReals(rng, 1)[0])
		return Flat(dst)
	},
	"addRates": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		inverse := Real{}
		for l := range inverse {
			inverse[l] = float32(math.Exp(4 * rng.NormFloat64()))
		}
		k.addRates(dst[:m], randomComplexes(rng, m), randomReals(rng, m), &inverse, 100*rng.Float32(), 8)
		return Flat(dst)
	},
	"inverseRoots": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		src := randomReals(rng, m)
		for i, x := range Flat(src) {
			Flat(src)[i] = max(x, 0)
		}
		copy(Flat(src), []float32{float32(math.Inf(1)), float32(math.NaN())})
		k.inverseRoots(dst[:m], src)
		return Flat(dst)
	},
	"totals": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := make([]float32, m+1)
		k.totals(dst[:m], randomReals(rng, m))
		return dst
	},
	"ratios": func(k kernelSet, rng *rand.Rand, _, _ int) []float32 {
		blocks := randomReals(rng, 3)
		for i, x := range Flat(blocks) {
			Flat(blocks)[i] = x * x
		}
		blocks[1][3] = float32(math.Inf(1))
		k.ratios(&blocks[0], &blocks[1], &blocks[2], 100*rng.Float32(), 0.01)
		return blocks[0][:]
	},
	"capacities": func(k kernelSet, rng *rand.Rand, m, _ int) []float32 {
		dst := randomReals(rng, m+1)
		gains := randomReals(rng, m)
		for i, g := range Flat(gains) {
			Flat(gains)[i] = float32(math.Exp(8 * float64(g)))
		}
		k.capacities(dst[:m], gains, rng.Float32(), 20)
		return Flat(dst)
	},
	"scoreSets": func(k kernelSet, rng *rand.Rand, m, n int) []float32 {
		blocks := SetBlocks * (m + 1)
		dst := randomReals(rng, blocks+2)
		bits := make([]uint16, blocks*8)
		terms := make([]Term, n)
		for i := range bits {
			bits[i] = uint16(rng.Uint32())
		}
		for i := range terms {
			terms[i] = Term{int32(blocks * rng.IntN(8)), rng.Float32()}
		}
		k.scoreSets(dst[:blocks], &dst[blocks+1], bits, terms)
		return Flat(dst)
	},
}

// seeds is the number of random inputs for each kernel. They cover every m below 7 with every n below 18.
const seeds = 7 * 18

func runCase(name string, k kernelSet, seed int) []float32 {
	return kernelCases[name](k, rand.New(rand.NewPCG(uint64(seed), 0)), seed%7, seed%18)
}

// assemblySets returns the assembly sets that this processor can run, and skips the test if there are none.
func assemblySets(t *testing.T) []kernelSet {
	sets := supported()
	if len(sets) == 1 {
		t.Skip("this processor runs no assembly kernel")
	}
	return sets[:len(sets)-1]
}

func TestEveryKernelHasACase(t *testing.T) {
	for field := range reflect.TypeFor[kernelSet]().Fields() {
		if field.Type.Kind() == reflect.Func && kernelCases[field.Name] == nil {
			t.Errorf("kernelCases lacks %s", field.Name)
		}
	}
}

func TestAssemblyMatchesItsTwin(t *testing.T) {
	const tolerance = 5e-6 // absolute below 1, and relative above
	for _, set := range assemblySets(t) {
		for name := range kernelCases {
			t.Run(set.name+"/"+name, func(t *testing.T) {
				for seed := range seeds {
					want := runCase(name, portable, seed)
					for i, got := range runCase(name, set, seed) {
						isNear := math.Abs(float64(got-want[i])) <= tolerance*(1+math.Abs(float64(want[i])))
						if !isNear {
							t.Fatalf("seed %d, element %d: %v, want %v", seed, i, got, want[i])
						}
					}
				}
			})
		}
	}
}

// assemblyChecksums pin the bits of each kernel's output over all seeds. One table serves every instruction set, so
// it holds amd64 and arm64 to each other although no process can run both.
var assemblyChecksums = map[string]uint32{
	"addMagnitudes":    0x24a74a5a,
	"addPowers":        0xa3a92266,
	"addRates":         0x9a71917b,
	"addWeightedPower": 0x7b1699fd,
	"blend":            0xe0442eb1,
	"capacities":       0xb200f919,
	"combine":          0x384f8ab2,
	"dots":             0x91a8cf59,
	"inverseRoots":     0xc75e9cb1,
	"invertResidual":   0x4cb288a9,
	"lerp":             0xf7f8c08d,
	"mix":              0x3dd8f1f9,
	"phasors":          0xdc7924bd,
	"power":            0x2c458a82,
	"prefetch":         0x584de6b2,
	"ratios":           0x5bcb5b5e,
	"scale":            0x8404ce0b,
	"scoreSets":        0xa561aed3,
	"skipOverlapping":  0xa8747ba6,
	"spreads":          0x5762794b,
	"squares":          0x8cf65054,
	"subtract":         0x924c5a24,
	"sumCapacities":    0x49bc0a3c,
	"totals":           0x963b27b0,
	"turns":            0xf5f66801,
	"values":           0x22a429e7,
	"weighConjugates":  0xe94d6d2b,
}

func TestAllAssemblyGivesTheSameBits(t *testing.T) {
	for _, set := range assemblySets(t) {
		for name := range kernelCases {
			t.Run(set.name+"/"+name, func(t *testing.T) {
				checksum := crc32.NewIEEE()
				for seed := range seeds {
					testkit.Must(t, binary.Write(checksum, binary.LittleEndian, runCase(name, set, seed)))
				}
				if got := checksum.Sum32(); got != assemblyChecksums[name] {
					t.Errorf("the checksum is %#08x, want %#08x", got, assemblyChecksums[name])
				}
			})
		}
	}
}

func TestDotsAndSubtractOnAHandExample(t *testing.T) {
	rows := NewMatrix(1, 2)
	probe := NewMatrix(1, 2)
	rows.Set(0, 0, 1+2i)
	rows.Set(0, 1, 3-1i)
	probe.Set(0, 0, 2i)
	probe.Set(0, 1, 1+1i)
	dot := NewMatrix(1, 1)
	Dots(dot.All(), rows.All(), probe.All())
	if got := dot.At(0, 0); got != 6-6i { // (1+2i)(−2i) + (3−i)(1−i)
		t.Errorf("Dots = %v", got)
	}
	Subtract(rows.All(), dot.All(), probe.All())
	got := [2]complex64{rows.At(0, 0), rows.At(0, 1)}
	if got != [2]complex64{-11 - 10i, -9 - 1i} {
		t.Errorf("Subtract = %v", got)
	}
}

func TestScoreSetsOnAHandExample(t *testing.T) {
	// Set 17 holds both elements, set 3 the heavier one.
	scores := make([]Real, SetBlocks)
	bits := []uint16{1 << 3, 1 << 1, 0, 0, 0, 1 << 1, 0, 0}
	best := ScoreSets(scores, new(Real), bits, []Term{{0, 5}, {4, 2}})
	want := [SetBlocks * Lanes]float32{3: 5, 17: 7}
	if best != 17 || !slices.Equal(Flat(scores), want[:]) {
		t.Errorf("ScoreSets = %d, %v", best, scores)
	}
}

// One SSE instruction among AVX ones stalls some processors for longer than a small kernel takes.
func TestNoX86KernelHasAnSSEInstruction(t *testing.T) {
	source, err := os.ReadFile("kernels_amd64.s")
	testkit.Must(t, err)
	instructions := regexp.MustCompile(`(?m)^\t(\w+) .*\b[XYZ]\d+\b`).FindAllSubmatch(source, -1)
	if len(instructions) == 0 {
		t.Fatal("found no vector instruction")
	}
	for _, instruction := range instructions {
		if instruction[1][0] != 'V' {
			t.Errorf("%s is not an AVX instruction", instruction[0])
		}
	}
}
