package reproduce

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/axsim/axsim/internal/csvout"
	"github.com/axsim/axsim/internal/outdir"
)

type style int

const (
	marked style = iota // lines with markers and intervals
	bars                // with intervals
	plain
	steps
)

// figure is one picture and its CSV file.
type figure struct {
	name, title    string
	columns        string // the series, x, y and, for a style with intervals, the margin
	xLabel, yLabel string
	style          style
	tickEach       bool // a tick at each x
	series         []series
}

type series struct {
	name   string
	points points
}

type point struct{ x, y, margin float64 }

type points []point

func (p points) Len() int                         { return len(p) }
func (p points) XY(i int) (x, y float64)          { return p[i].x, p[i].y }
func (p points) YError(i int) (low, high float64) { return p[i].margin, p[i].margin }

// palette is Okabe and Ito's, which stays distinct under colour blindness.
var palette = []color.RGBA{{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255}, {204, 121, 167, 255}, {86, 180, 233, 255}}

func (f *figure) write(dir *outdir.Dir) error {
	data, err := dir.Create(f.name + ".csv")
	if err != nil {
		return err
	}
	w := csvout.New(data, f.columns)
	for _, s := range f.series {
		for _, p := range s.points {
			if w.Word(s.name).Float(p.x, 6).Float(p.y, 6); f.style <= bars {
				w.Float(p.margin, 6)
			}
			w.End()
		}
	}
	canvas, err := f.draw()
	if err != nil {
		return err
	}
	picture, err := dir.Create(f.name + ".png")
	if err == nil {
		_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(picture)
	}
	return err
}

func (f *figure) draw() (*vgimg.Canvas, error) {
	const legendWidth = 1.45 * vg.Inch
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Y.Min = f.title, f.xLabel, f.yLabel, 0
	p.X.Tick.Marker, p.Y.Tick.Marker, legend.Padding = plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks), 4
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	for i, s := range f.series {
		thumbnails, err := f.addSeries(p, i)
		if err != nil {
			return nil, err
		}
		legend.Add(s.name, thumbnails...)
	}
	if p.Y.Max *= 1.03; f.tickEach || f.style == bars {
		var ticks plot.ConstantTicks
		for i, at := range f.series[0].points {
			if ticks = append(ticks, plot.Tick{Value: at.x, Label: strconv.FormatFloat(at.x, 'g', -1, 64)}); f.style == bars {
				ticks[i].Value = float64(i)
			}
		}
		p.X.Tick.Marker = ticks
	}
	canvas := vgimg.NewWith(vgimg.UseWH(7*vg.Inch, 4*vg.Inch), vgimg.UseDPI(150))
	page := draw.Crop(draw.New(canvas), 6, -6, 6, -6)
	p.Draw(draw.Crop(page, 0, -legendWidth-8, 0, 0))
	legend.Top, legend.Left = true, true
	legend.Draw(draw.Crop(page, page.Size().X-legendWidth, 0, 0, -20))
	return canvas, nil
}

// roundTicks labels up to ten multiples of 1, 2 or 5 times a power of ten.
func roundTicks(least, most float64) (ticks []plot.Tick) {
	decade, step := math.Pow10(int(math.Floor(math.Log10(most-least)))-1), 0.0
	for _, multiple := range []float64{10, 5, 2} {
		if (most-least)/(multiple*decade) <= 10 {
			step = multiple * decade
		}
	}
	for i := math.Ceil(least / step); i*step <= most; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step, 'g', 6, 64)})
	}
	return ticks
}

func (f *figure) addSeries(p *plot.Plot, i int) (thumbnails []plot.Thumbnailer, err error) {
	data, colour := f.series[i].points, palette[i%len(palette)]
	if f.style == bars {
		data, thumbnails, err = addBars(p, data, colour, i, len(f.series))
	} else {
		thumbnails, err = f.addLine(p, data, colour, i)
	}
	if err != nil || f.style > bars || math.IsNaN(data[0].margin) {
		return thumbnails, err
	}
	intervals, err := plotter.NewYErrorBars(data)
	if err == nil && f.style == marked {
		intervals.Color = colour
	}
	p.Add(intervals)
	return thumbnails, err
}

func (f *figure) addLine(p *plot.Plot, data points, colour color.Color, i int) ([]plot.Thumbnailer, error) {
	if f.style == steps {
		data = append(points{{x: data[0].x}}, data...)
	}
	line, marks, err := plotter.NewLinePoints(data)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width, marks.Color, marks.Shape = colour, 1.3, colour, plotutil.Shape(i)
	if p.Add(line); f.style == marked {
		p.Add(marks)
		return []plot.Thumbnailer{line, marks}, nil
	}
	if f.style == steps {
		line.StepStyle = plotter.PostStep
	}
	return []plot.Thumbnailer{line}, nil
}

// addBars draws series i of n, side by side around x = 0, 1, …, and returns the tops of its bars.
func addBars(p *plot.Plot, data points, colour color.Color, i, n int) (tops points, thumbnails []plot.Thumbnailer, err error) {
	width := 0.8 / float64(n)
	for place, at := range data {
		left := float64(place) - 0.4 + float64(i)*width
		bar, err := plotter.NewPolygon(points{{x: left}, {x: left, y: at.y}, {x: left + width, y: at.y}, {x: left + width}})
		if err != nil {
			return nil, nil, err
		}
		bar.Color, bar.LineStyle.Color = colour, color.White
		p.Add(bar)
		tops, thumbnails = append(tops, point{left + width/2, at.y, at.margin}), []plot.Thumbnailer{bar}
	}
	return tops, thumbnails, nil
}
