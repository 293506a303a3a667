// Package channelfile reads a channel H[time, tone, station, receive, antenna] from an array in a file. It gives each
// axis its role, finds the frequencies of the rows, and maps them to the tones of a plan. The values stay in the
// array as it was read, so a channel takes no more memory than that.
package channelfile

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"os"
	"slices"
	"strings"

	"github.com/axsim/axsim/internal/input/arrayfile"
	"github.com/axsim/axsim/internal/input/badinput"
	"github.com/axsim/axsim/internal/input/textfile"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/phy"
)

// MaxStationAntennas is the longest receive axis.
const MaxStationAntennas = mimo.MaxStationAntennas

// defaultMHz is the width of a regular grid for which Source gives none. It is the default scenario's.
const defaultMHz = 80

// Source names an array, and says how to read it. Only the path must be given.
type Source struct {
	Path, Axes, Variable string
	// Spacing is the distance between rows in Hz, or 0 if their number is to tell.
	Spacing float64
	// MHz is the width to take from a grid that is not a known one.
	MHz int
}

// File is a channel. It is shared, so it must not be changed.
type File struct {
	Band  *mimo.Band
	Notes []string // warnings

	view *view
	taps [][]tap // for each of the band's tones
	rows []int   // for each of the band's tones, the nearest row of the file
}

// Instants returns the number of snapshots.
func (f *File) Instants() int { return len(f.view.offsets[timeAxis]) }

// Stations returns the number of stations.
func (f *File) Stations() int { return len(f.view.offsets[stationAxis]) }

// StationAntennas returns the number of antennas of each station.
func (f *File) StationAntennas() int { return len(f.view.offsets[receiveAxis]) }

// Antennas returns the number of the AP's antennas.
func (f *File) Antennas() int { return len(f.view.offsets[antennaAxis]) }

// offsetOf returns the part of a value's offset that does not depend on the tone and the AP's antenna.
func (f *File) offsetOf(instant, station, stationAntenna int) int {
	offsets := &f.view.offsets
	return offsets[timeAxis][instant] + offsets[stationAxis][station] + offsets[receiveAxis][stationAntenna]
}

// at returns the gain on one of the band's tones, from one of the AP's antennas.
func (f *File) at(offset, tone, antenna int) complex64 {
	rows := f.view.offsets[toneAxis]
	offset += f.view.offsets[antennaAxis][antenna]
	taps := f.taps[tone]
	if len(taps) == 1 {
		return f.view.array.At(offset + rows[taps[0].row])
	}
	var sum complex64
	for _, t := range taps {
		h := f.view.array.At(offset + rows[t.row])
		sum += complex(t.weight*real(h), t.weight*imag(h))
	}
	return sum
}

// Matrix returns a copy of the channel to one antenna of a station, on the band's tones.
func (f *File) Matrix(instant, station, stationAntenna int) *vec.Matrix {
	h := vec.NewMatrix(len(f.taps), f.Antennas())
	offset := f.offsetOf(instant, station, stationAntenna)
	for tone := range f.taps {
		for antenna := range f.Antennas() {
			h.Set(tone, antenna, f.at(offset, tone, antenna))
		}
	}
	return h
}

// FirstSnapshot returns a copy of the channel to each station's first antenna, at the first instant.
func (f *File) FirstSnapshot() []*vec.Matrix {
	stations := make([]*vec.Matrix, f.Stations())
	for station := range stations {
		stations[station] = f.Matrix(0, station, 0)
	}
	return stations
}

// Coherence returns the mean |aᴴb|²/(‖a‖²‖b‖²), weighted by power, of the first station's channel on tones a and b that
// lie some places apart. It is 1 on a flat channel, and about 1/antennas if each tone was drawn by itself.
func (f *File) Coherence(apart int) float64 {
	h := f.Matrix(0, 0, 0)
	var aligned, total float64
	for tone := range len(f.taps) - apart {
		var ab, aa, bb complex128
		for antenna := range f.Antennas() {
			a := complex128(h.At(tone, antenna))
			b := complex128(h.At(tone+apart, antenna))
			ab += cmplx.Conj(a) * b
			aa += cmplx.Conj(a) * a
			bb += cmplx.Conj(b) * b
		}
		aligned += real(cmplx.Conj(ab) * ab)
		total += real(aa * bb)
	}
	return aligned / total
}

// FileRanges turns half-open ranges of the band's tones into ranges of the file's rows.
func (f *File) FileRanges(ranges [][2]int) (inFile [][2]int) {
	for _, r := range ranges {
		for _, row := range f.rows[r[0]:r[1]] {
			last := len(inFile) - 1
			if last >= 0 && (inFile[last][1] == row || inFile[last][1] == row+1) {
				inFile[last][1] = row + 1
			} else {
				inFile = append(inFile, [2]int{row, row + 1})
			}
		}
	}
	return inFile
}

// The arrays have a cache of their own, so that two readings of one array share its memory.
var (
	arrays = textfile.Cache[Source, *arrayfile.Array]{Keep: 2}
	files  = textfile.Cache[Source, *File]{Keep: 2}
)

// Read returns the channel in a file.
func Read(source Source) (*File, error) {
	return files.Get(source, source.Path, func(*os.File, int64) (*File, error) {
		array, err := readArray(source.Path, strings.TrimSpace(source.Variable))
		if err != nil {
			return nil, err
		}
		f, err := fromArray(array, source)
		if err != nil {
			found := strings.TrimSpace("the array " + array.Name)
			shape := arrayfile.FormatShape(array.Shape)
			return nil, badinput.Errorf("%s: %s has shape %s: %w", source.Path, found, shape, err)
		}
		for i, note := range f.Notes {
			f.Notes[i] = source.Path + ": " + note
		}
		return f, nil
	})
}

func readArray(path, variable string) (*arrayfile.Array, error) {
	key := Source{Path: path, Variable: variable}
	return arrays.Get(key, path, func(file *os.File, size int64) (*arrayfile.Array, error) {
		array, err := arrayfile.Read(file, size, variable)
		if err != nil {
			return nil, badinput.Errorf("%s: %w", path, err)
		}
		return array, nil
	})
}

func (f *File) note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

func fromArray(array *arrayfile.Array, source Source) (*File, error) {
	if slices.Contains(array.Shape, 0) {
		return nil, errors.New("it is empty")
	}
	f := new(File)
	if err := f.findAxes(array, splitWords(source.Axes)); err != nil {
		return nil, err
	}
	rows := f.view.survey()
	var err error
	onOwnTones := mimo.BandOf(len(rows)) != nil || isFullFFT(len(rows))
	if onOwnTones && (source.Spacing == 0 || source.Spacing == phy.ToneSpacing) {
		err = f.takeTones(rows)
	} else {
		err = f.resample(rows, source)
	}
	if err != nil {
		return nil, err
	}
	return f, f.view.checkTaps(f.taps, rows)
}

func (f *File) findAxes(array *arrayfile.Array, words []string) (err error) {
	var axes []axis
	guessed := false
	if len(words) > 0 {
		axes, err = givenAxes(array, words)
	} else {
		axes, guessed, err = inferAxes(array)
	}
	if err != nil {
		return err
	}
	if f.view, err = newView(array, axes); err != nil {
		return err
	}
	if guessed {
		f.note("the axes of %s are taken as %s: %s; --axes or channel.axes names others",
			arrayfile.FormatShape(array.Shape), wordsOf(axes), describeLengths(lengths(axes)))
	}
	const manyStations = 100
	if len(words) == 0 && f.Stations() > manyStations && findGrid(f.Stations(), 0) != nil {
		f.note("it is read as %s; if the axis of length %d holds the tones, say so with --axes or channel.axes",
			describeLengths(lengths(axes)), f.Stations())
	}
	if f.view.array.Imaginary == 0 && len(words) == 0 && slices.Contains(array.Shape, 2) {
		f.note("the values are real; if an axis holds the real and imaginary parts, " +
			"call it complex in --axes or channel.axes")
	} else if f.view.array.Imaginary == 0 {
		f.note("the values are real, so the channel has no phases; if they are one part, or magnitudes, or in dB, " +
			"save the complex gains")
	}
	if slices.Contains(words, "rx") && slices.Contains(words, "station") {
		f.note("the axes rx and station are merged into stations; the axis of a station's antennas is called receive")
	}
	return nil
}

// takeTones reads a file that has a row for each tone of a plan, or for each of 802.11ax's FFT.
func (f *File) takeTones(rows []rowSurvey) error {
	isFFT := isFullFFT(len(rows))
	empty := emptyRows(rows, isFFT)
	if isFFT {
		g := findGrid(len(rows), phy.ToneSpacing)
		f.Band = mimo.NewBand(g.mhz, false)
		rowOf := g.rowOf(f.Band, empty)
		for _, tone := range f.Band.Tones {
			f.rows = append(f.rows, rowOf[tone+len(rows)/2])
		}
	} else {
		f.Band = mimo.BandOf(len(rows))
		for row := range rows {
			f.rows = append(f.rows, row)
		}
	}
	var filled int
	f.taps, filled = nearestRows(f.rows, empty)
	if filled > len(f.rows)/2 {
		return fmt.Errorf("%d of the %d tones in use hold no value", filled, len(f.rows))
	}
	if filled > 0 {
		f.note("%d of the %d tones in use hold no value, and take that of the nearest tone", filled, len(f.rows))
	}
	if lacksPilotsOfVHT80(empty) {
		f.note("the empty tones are the pilots of 802.11ac at 80 MHz, yet 256 tones are read as 802.11ax at 20 MHz; " +
			"for 80 MHz, set --spacing or channel.spacing to 312.5kHz")
	}
	zeros := countTrue(emptyRows(rows, true)) - countTrue(empty)
	if zeros > 0 {
		f.note("%d of the %d tones are zero throughout, and carry nothing; if they were not measured, "+
			"set them to NaN to have them filled", zeros, len(rows))
	}
	return nil
}

func lacksPilotsOfVHT80(empty []bool) bool {
	const rows = 256
	for _, pilot := range vht80Pilots {
		if len(empty) != rows || !empty[rows/2+pilot] || empty[rows/2+pilot+1] {
			return false
		}
	}
	return true
}

// resample reads a file whose rows lie on any other grid.
func (f *File) resample(rows []rowSurvey, source Source) (err error) {
	g := findGrid(len(rows), source.Spacing)
	if g == nil {
		if g, err = regularGrid(len(rows), source.Spacing, cmp.Or(source.MHz, defaultMHz)); err != nil {
			return err
		}
	}
	f.Band = mimo.NewBand(g.mhz, false)
	samples := g.samples(g.rowOf(f.Band, emptyRows(rows, true)), rows)
	if 2*len(samples) < len(rows) {
		return fmt.Errorf("%d of the %d tones hold no value", len(rows)-len(samples), len(rows))
	}
	var beyond int
	f.taps, f.rows, beyond = interpolate(f.Band, samples)
	note := fmt.Sprintf("the %d rows are taken as %s, at a spacing of %.6g kHz, and resampled to the %d tones of %d MHz",
		len(rows), g.name, g.spacing/1e3, len(f.taps), g.mhz)
	if beyond > 0 {
		note += fmt.Sprintf("; %d tones lie beyond the outermost rows, and keep their values", beyond)
	}
	if source.Spacing == 0 {
		note += "; --spacing or channel.spacing gives another spacing"
	}
	f.Notes = append(f.Notes, note)
	return nil
}

func emptyRows(rows []rowSurvey, zeroIsEmpty bool) []bool {
	empty := make([]bool, len(rows))
	for i := range rows {
		empty[i] = rows[i].isEmpty(zeroIsEmpty)
	}
	return empty
}

func countTrue(flags []bool) (n int) {
	for _, flag := range flags {
		if flag {
			n++
		}
	}
	return n
}
