package phy

import (
	_ "embed"
	"fmt"
	"math"
	"strings"
	"sync"
)

// awgnTable holds the AWGN packet error rates of ns-3 3.37 (nsnam.org), in rising SNR.
//
//go:embed per_awgn.csv
var awgnTable string

// referenceBytes is the frame length of the LDPC curves.
const referenceBytes = 1458

// floorPER stands in for the table's zeros, since curves are interpolated in log PER.
const floorPER = 1e-6

type curvePoint struct{ snrDB, logPER float64 }

var ldpcCurves = sync.OnceValue(func() *[MaxMCS + 1][]curvePoint {
	var curves [MaxMCS + 1][]curvePoint
	for line := range strings.Lines(awgnTable) {
		var mcs int
		var snr, per float64
		if _, err := fmt.Sscanf(line, "ldpc,1458,%d,%f,%f", &mcs, &snr, &per); err == nil {
			curves[mcs] = append(curves[mcs], curvePoint{snr, math.Log(max(per, floorPER))})
		}
	}
	return &curves
})

// ErrorRate is the chance of losing a frame of the reference length.
type ErrorRate float64

// ErrorRate reads the LDPC curve at an effective SINR.
func (m MCS) ErrorRate(sinrDB float64) ErrorRate {
	curve := ldpcCurves()[m]
	if !(sinrDB > curve[0].snrDB) {
		return 1
	}
	for i, high := range curve[1:] {
		if low := curve[i]; sinrDB < high.snrDB {
			fraction := (sinrDB - low.snrDB) / (high.snrDB - low.snrDB)
			return ErrorRate(math.Exp(low.logPER + fraction*(high.logPER-low.logPER)))
		}
	}
	return 0
}

// ForBytes scales the rate to an MPDU of another length: 1 − (1 − PER₀)^(L/L₀).
func (e ErrorRate) ForBytes(bytes int) float64 {
	if e == 0 {
		return 0
	}
	return 1 - math.Pow(1-float64(e), float64(bytes)/referenceBytes)
}

// RequiredSINR returns the effective SINR, in dB, at which the error rate falls to target.
func (m MCS) RequiredSINR(target ErrorRate) float64 {
	curve, want := ldpcCurves()[m], math.Log(float64(target))
	for i, high := range curve[1:] {
		if low := curve[i]; high.logPER <= want {
			return low.snrDB + (want-low.logPER)/(high.logPER-low.logPER)*(high.snrDB-low.snrDB)
		}
	}
	return curve[len(curve)-1].snrDB
}
