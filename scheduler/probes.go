package scheduler

import (
	"math/bits"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
)

// probes holds the reports on some tones of each shared RU, in blocks that each span the RU. A search for a group can
// then look at the first few blocks only, so that its cost does not grow with the width.
type probes struct {
	rows   [][]int       // by shared RU
	pieces [][]vec.Piece // by shared RU: the blocks of those tones
	taken  [][]probe     // [station][mode][shared RU], grown as they are needed
	flat   *vec.Matrix   // a channel of gain 1 from the first antenna
}

type probe struct {
	h      vec.Matrix // without tones until it is first taken
	report int        // the Station.Reports that it was taken from
}

// setUp chooses the tones. blocks says how many blocks of them an RU gets at most.
func (p *probes) setUp(s *Snapshot, blocks func(ru int) int) {
	p.taken = make([][]probe, len(s.Stations))
	most := 0
	for i := range s.RUs {
		if ru := &s.RUs[i]; ru.Shared {
			rows := interleave(zfgroup.Spread(ru.Rows, blocks(i)*vec.Lanes), blocks(i))
			p.rows = append(p.rows, rows)
			p.pieces = append(p.pieces, vec.Pieces([][2]int{{0, len(rows)}}))
			most = max(most, len(rows))
		}
	}
	p.flat = vec.NewMatrix(most, s.MaxGroup)
	for tone := range most {
		p.flat.Set(tone, 0, 1)
	}
}

// interleave deals rows to some blocks in turn. The blocks follow each other so that each halves a gap between the
// earlier ones.
func interleave(rows []int, blocks int) (dealt []int) {
	width := bits.Len(uint(blocks - 1))
	for turn := range uint(1) << width {
		block := int(bits.Reverse(turn) >> (bits.UintSize - width))
		for i := block; block < blocks && i < len(rows); i += blocks {
			dealt = append(dealt, rows[i])
		}
	}
	return dealt
}

// first returns the pieces of an RU's first blocks, and how many tones they have.
func (p *probes) first(ru, blocks int) (pieces []vec.Piece, tones int) {
	pieces = p.pieces[ru][:min(blocks, len(p.pieces[ru]))]
	return pieces, min(len(p.rows[ru]), len(pieces)*vec.Lanes)
}

// of returns a stream's mode on the tones of a shared RU. Its station must have a report. The result is valid
// until the next call.
func (p *probes) of(s *Snapshot, stream stream, ru int) *vec.Matrix {
	place := stream.mode*len(p.rows) + ru
	for len(p.taken[stream.station]) <= place {
		p.taken[stream.station] = append(p.taken[stream.station], probe{})
	}
	taken := &p.taken[stream.station][place]
	st := &s.Stations[stream.station]
	if taken.h.Tones() == 0 || taken.report != st.Reports {
		h := st.mode(stream.mode)
		if taken.h.Tones() == 0 {
			taken.h = *vec.NewMatrix(len(p.rows[ru]), h.Antennas())
		}
		taken.report = st.Reports
		zfgroup.Gather(&taken.h, h, p.rows[ru])
	}
	return &taken.h
}
