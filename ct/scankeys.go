package ct

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/internal/table"
	"github.com/prslev/prslev/radon"
)

// scanVersion is that of the geometry files which Write writes.
const scanVersion = 1

// A key is one entry of a geometry file. Its name is that of the command's flag.
type key struct {
	name string
	set  func(s *Scan, text string) error
	// get returns the value as JSON, or "" if it is not set.
	get func(s *Scan) string
}

var keys = []key{
	{"version", func(_ *Scan, text string) error {
		if version, err := parseNumber(text); err != nil || version != scanVersion {
			return fmt.Errorf("this prslev reads version %d", scanVersion)
		}
		return nil
	}, func(*Scan) string { return strconv.Itoa(scanVersion) }},
	{"beam", func(s *Scan, text string) error {
		if s.Beam = radon.Beam(strings.ToLower(text)); !slices.Contains([]radon.Beam{radon.Fan, radon.Arc, radon.Parallel}, s.Beam) {
			return errors.New("choose fan, arc or parallel")
		}
		return nil
	}, func(s *Scan) string { return unlessZero(s.Beam) }},
	numberKey("source-origin", positive, func(s *Scan) *float64 { return &s.SourceOrigin }),
	numberKey("source-detector", positive, func(s *Scan) *float64 { return &s.SourceDetector }),
	numberKey("pitch", positive, func(s *Scan) *float64 { return &s.Pitch }),
	numberKey("pixel", positive, func(s *Scan) *float64 { return &s.Pixel }),
	numberKey("size", whole(radon.MaxSize), func(s *Scan) *int { return &s.Size }),
	numberKey("views", whole(1<<20), func(s *Scan) *int { return &s.Views }),
	numberKey("bins", whole(1<<20), func(s *Scan) *int { return &s.Bins }),
	numberKey("range", notZero, func(s *Scan) *float64 { return &s.Range }),
	numberKey("step", notZero, func(s *Scan) *float64 { return &s.Step }),
	numberKey("start", nil, func(s *Scan) *float64 { return &s.Start }),
	switchKey("clockwise", func(s *Scan) *bool { return &s.Clockwise }),
	switchKey("transpose", func(s *Scan) *bool { return &s.Transposed }),
	switchKey("radians", func(s *Scan) *bool { return &s.Radians }),
	{"axis", setAxis, func(s *Scan) string {
		if s.Axis == nil && s.Middle {
			return `"middle"`
		}
		return unlessZero(s.Axis)
	}},
	numberKey("low", nil, func(s *Scan) *float64 { return &s.Low }),
	numberKey("high", nil, func(s *Scan) *float64 { return &s.High }),
	{"angles", func(s *Scan, text string) (err error) {
		s.Angles, err = parseAngles(text)
		return err
	}, func(s *Scan) string {
		if s.Angles == nil {
			return ""
		}
		return strings.ReplaceAll(unlessZero(&s.Angles), ",", ", ")
	}},
}

// viewKeys each give the views' angles, so only one of them can hold.
var viewKeys = []string{"range", "step", "angles"}

// Set changes the entry that a geometry file or a flag calls name. Of range, step and angles, the last to be set holds.
func (s *Scan) Set(name, value string) error {
	i := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
	if i < 0 {
		return fmt.Errorf("no key is named %q", name)
	}
	if slices.Contains(viewKeys, name) {
		s.Range, s.Step, s.Angles = 0, 0, nil
	}
	return keys[i].set(s, value)
}

// Write writes the scan as a geometry file.
func (s Scan) Write(w io.Writer) error {
	var lines []string
	for _, k := range keys {
		if value := k.get(&s); value != "" {
			lines = append(lines, fmt.Sprintf("  %q: %s", k.name, value))
		}
	}
	_, err := fmt.Fprintf(w, "{\n%s\n}\n", strings.Join(lines, ",\n"))
	return err
}

func unlessZero[V comparable](value V) string {
	var zero V
	if text, err := json.Marshal(value); err == nil && value != zero {
		return string(text)
	}
	return ""
}

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.Replace(strings.TrimSuffix(text, "°"), ",", ".", 1), 64)
	if err != nil || !stats.Finite(value) {
		return 0, errors.New("it is not a number")
	}
	return value, nil
}

func positive(value float64) error {
	if value <= 0 {
		return errors.New("it must be above 0")
	}
	return nil
}

func notZero(value float64) error {
	if value == 0 {
		return errors.New("it cannot be 0")
	}
	return nil
}

func whole(most float64) func(float64) error {
	return func(value float64) error {
		if value != math.Trunc(value) || value < 1 || value > most {
			return fmt.Errorf("it must be a whole number from 1 to %.0f", most)
		}
		return nil
	}
}

func numberKey[N int | float64](name string, check func(float64) error, field func(*Scan) *N) key {
	return key{name, func(s *Scan, text string) error {
		value, err := parseNumber(text)
		if err == nil && check != nil {
			err = check(value)
		}
		*field(s) = N(value)
		return err
	}, func(s *Scan) string { return unlessZero(*field(s)) }}
}

var switchWords = map[string]bool{"true": true, "yes": true, "1": true, "false": false, "no": false, "0": false}

func switchKey(name string, field func(*Scan) *bool) key {
	return key{name, func(s *Scan, text string) error {
		on, known := switchWords[strings.ToLower(text)]
		if *field(s) = on; !known {
			return errors.New("choose true or false")
		}
		return nil
	}, func(s *Scan) string { return unlessZero(*field(s)) }}
}

func setAxis(s *Scan, text string) error {
	s.Axis, s.Middle = nil, strings.EqualFold(text, "middle")
	if s.Middle || strings.EqualFold(text, "auto") {
		return nil
	}
	bin, err := parseNumber(text)
	if s.Axis = &bin; err != nil {
		return errors.New("give a bin, auto or middle")
	}
	return nil
}

func parseAngles(text string) ([]float64, error) {
	numbers, err := table.Parse(text)
	if err != nil {
		return nil, err
	}
	return numbers.List()
}
