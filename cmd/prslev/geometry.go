package main

import (
	"errors"
	"io/fs"

	"github.com/spf13/pflag"

	"github.com/prslev/prslev/ct"
)

// companion, added to a sinogram's path, names the geometry file beside it.
const companion = ".json"

// geometryFlags describe a scan. They override a geometry file.
type geometryFlags struct {
	set              *pflag.FlagSet
	path, anglesPath string
	file             ct.Scan
	angles           []float64
}

func (g *geometryFlags) declare(flags *flagGroups, simulating bool) {
	g.set = flags.group("Geometry (all lengths in one unit)")
	key := func(name, help, simulated, measured string) {
		if !simulating {
			simulated = measured
		}
		if simulated != "" {
			help += " (default: " + simulated + ")"
		}
		checkedFlag(g.set, name, help, func(text string) error { return new(ct.Scan).Set(name, text) })
	}
	key("beam", "the beam, `fan|arc|parallel`: arc has a curved detector", "fan", "fan")
	key("source-origin", "the distance `L` from the source to the axis", "800, or twice the picture's side", "")
	key("source-detector", "the distance `L` from the source to the detector", "1.5 times that", "")
	key("pitch", "the spacing `L` of the detector's bins", "1", "1")
	key("pixel", "a pixel's side `L`", "1", "the pitch, as it is at the axis")
	key("size", "the slice's side `N`, in pixels", "the picture's; a larger one pads it", "the number of bins")
	if simulating {
		key("views", "the number `N` of views", "360", "")
		key("bins", "the number `N` of bins", "enough to cover the picture", "")
	}
	key("range", "spread the views over `DEG` degrees, end excluded", "360, or 180 if parallel", "360, or 180 if parallel")
	key("step", "or set them `DEG` degrees apart", "", "")
	g.set.StringVar(&g.anglesPath, "angles", "", "or list their angles, in degrees, in a text or .npy `FILE`")
	g.set.Bool("radians", false, "the listed angles are in radians")
	key("start", "the first angle, `DEG`", "0", "0")
	g.set.Bool("clockwise", false, "the views turn the other way")
	g.set.Bool("transpose", false, "the views are the sinogram's columns, not its rows")
	key("axis", "where the axis projects, `BIN|auto|middle`, with bins from 0", "middle", "auto")
	g.set.StringVar(&g.path, "geometry", "", "read all of these from a JSON `FILE`")
}

func (g *geometryFlags) settle(flags *flagGroups) (err error) {
	if err = flags.exclusive("range", "step", "angles"); err == nil && flags.given("angles") {
		g.angles, err = ct.ReadAngles(g.anglesPath)
	}
	if err == nil && flags.given("geometry") {
		g.file, err = ct.ReadScan(g.path)
	}
	return err
}

// scan returns what the flags say, over the geometry file. That is the sinogram's own, if one is named
// and --geometry is not. The scale of its integer samples is always its own.
func (g *geometryFlags) scan(sinogram string) (scan ct.Scan, err error) {
	if scan = g.file; sinogram != "" {
		own, err := ct.ReadScan(sinogram + companion)
		switch {
		case err == nil && g.path == "":
			scan = own
		case err == nil && own.Low != own.High:
			scan.Low, scan.High = own.Low, own.High
		case err != nil && g.path == "" && !errors.Is(err, fs.ErrNotExist):
			return scan, err
		}
	}
	g.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && flag.Name != "geometry" && flag.Name != "angles" {
			err = errors.Join(err, scan.Set(flag.Name, flag.Value.String()))
		}
	})
	if g.angles != nil {
		scan.Angles, scan.Range, scan.Step = g.angles, 0, 0
	}
	return scan, err
}
