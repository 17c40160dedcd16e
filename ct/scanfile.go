package ct

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/internal/spelling"
	"github.com/prslev/prslev/internal/table"
)

// ReadAngles reads a list of angles from text, or from a .npy array.
func ReadAngles(path string) ([]float64, error) {
	if imaging.FormatOf(path) == imaging.NPY {
		m, err := imaging.Read[float64](path)
		if err != nil {
			return nil, err
		}
		if min(m.Width, m.Height) > 1 {
			return nil, table.Named(path, errors.New("it holds a matrix, where a list of angles is wanted"))
		}
		simd.Scale(m.Planes[0], max(m.Levels, 1), m.Planes[0])
		return m.Planes[0], nil
	}
	text, err := table.ReadText(path)
	if err != nil {
		return nil, err
	}
	angles, err := parseAngles(text)
	return angles, table.Named(path, err)
}

// ReadScan reads a geometry file: JSON, which may have comments and stray commas, or a key and a value on each line.
// The angles may be a list, or the name of a file beside this one.
func ReadScan(path string) (Scan, error) {
	text, err := table.ReadText(path)
	if err != nil {
		return Scan{}, err
	}
	s, err := parseScan(text, func(name string) ([]float64, error) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(path), name)
		}
		return ReadAngles(name)
	})
	return s, table.Named(path, err)
}

type entry struct{ name, value string }

var fileName = regexp.MustCompile(`\.[A-Za-z]{2,}$`)

func parseScan(text string, readAngles func(name string) ([]float64, error)) (s Scan, err error) {
	entries, err := splitEntries(text)
	if err != nil {
		return s, err
	}
	if len(entries) == 0 {
		return s, errors.New("it holds no geometry")
	}
	// A later version may have other keys, so its number is the thing to report.
	if i := slices.IndexFunc(entries, func(e entry) bool { return e.name == "version" }); i > 0 {
		entries[0], entries[i] = entries[i], entries[0]
	}
	given := map[string]string{}
	for _, e := range entries {
		if !slices.Contains(keyNames(), e.name) {
			return s, fmt.Errorf("no key is named %q%s", e.name, spelling.Hint(e.name, keyNames(), ""))
		}
		if e.value == "null" {
			continue
		}
		slot := e.name
		if slices.Contains(viewKeys, slot) {
			slot = viewKeys[0]
		}
		if earlier, twice := given[slot]; twice {
			return s, fmt.Errorf("it gives both %s and %s: keep one", earlier, e.name)
		}
		if given[slot] = e.name; e.name == "angles" && fileName.MatchString(e.value) {
			if s.Angles, err = readAngles(e.value); err != nil {
				return s, fmt.Errorf("angles: %v", err)
			}
		} else if err := s.Set(e.name, e.value); err != nil {
			return s, fmt.Errorf("%s is %.40q: %w", e.name, e.value, err)
		}
	}
	return s, nil
}

func keyNames() (names []string) {
	for _, k := range keys {
		names = append(names, k.name)
	}
	return names
}

var (
	// Strings come first in each of these, so that what is inside them is left alone.
	comments    = regexp.MustCompile(`"[^"\n]*"|(?s:/\*.*?\*/)|(#|//).*`)
	jsonKey     = regexp.MustCompile(`("[^"\n]*"|'[^'\n]*'|[A-Za-z][\w-]*)\s*[:=]|"[^"\n]*"`)
	partedEntry = regexp.MustCompile(`^["'-]*([A-Za-z][A-Za-z_ -]*?)["']?\s*[:=,;|\t](.*)$`)
	spacedEntry = regexp.MustCompile(`^-*([A-Za-z][A-Za-z_ -]*?) +([-+.\d\[].*|\S+)$`)
	separator   = regexp.MustCompile(`\s*[;\t|]\s*`)
	phrase      = regexp.MustCompile(`^[A-Z][A-Za-z]*( [A-Za-z\d]+)+[,;\s]*$`)
	camelCase   = regexp.MustCompile(`([a-z])([A-Z])`)
)

func newEntry(name, value string) entry {
	name = camelCase.ReplaceAllString(strings.Trim(name, "\"' \t\n-"), "$1-$2")
	return entry{strings.ToLower(strings.NewReplacer("_", "-", " ", "-").Replace(name)), strings.Trim(value, "\"',;| \t\n")}
}

func splitEntries(text string) ([]entry, error) {
	text = comments.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return ""
	})
	open, end := strings.Index(text, "{"), strings.LastIndex(text, "}")
	switch {
	case open < 0:
		return lineEntries(text)
	case end < open:
		return nil, errors.New("it is cut short: the closing brace is missing")
	case strings.Trim(text[end+1:], ",; \t\n") != "":
		return nil, errors.New("there is more after the closing brace")
	}
	return jsonEntries(text[open+1 : end])
}

// jsonEntries takes each value to be whatever lies between one key and the next.
func jsonEntries(body string) (entries []entry, err error) {
	found := slices.DeleteFunc(jsonKey.FindAllStringSubmatchIndex(body, 100), func(match []int) bool { return match[2] < 0 })
	for i, match := range found {
		if i == 0 && strings.TrimSpace(body[:match[0]]) != "" {
			return nil, fmt.Errorf("%.40q is not a key and a value", strings.TrimSpace(body[:match[0]]))
		}
		end := len(body)
		if i+1 < len(found) {
			end = found[i+1][0]
		}
		entries = append(entries, newEntry(body[match[2]:match[3]], body[match[1]:end]))
	}
	return entries, nil
}

func lineEntries(text string) (entries []entry, err error) {
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Trim(line, ",;|-= \t") == "" })
	if n := len(lines); n >= 2 { // a spreadsheet with the keys in one row and the values in the next
		if names := cells(lines[n-2]); len(names) > 1 && slices.Contains(keyNames(), newEntry(names[1], "").name) {
			return zip(names, cells(lines[n-1]))
		}
	}
	for _, line := range lines {
		line = strings.TrimSpace(line)
		match := partedEntry.FindStringSubmatch(line)
		if match == nil {
			match = spacedEntry.FindStringSubmatch(line)
		}
		switch {
		case match != nil:
			if e := newEntry(match[1], match[2]); len(entries) > 0 || !isTitle(e, line) {
				entries = append(entries, e)
			}
		case len(entries) > 0:
			return nil, fmt.Errorf("%.40q is not a key and a value", line)
		}
	}
	return entries, nil
}

// isTitle tells words above the entries from a misspelt key, which is near a real one or has a number beside it.
func isTitle(e entry, line string) bool {
	_, notNumber := parseNumber(e.value)
	return (notNumber != nil || phrase.MatchString(line)) && spelling.Hint(e.name, keyNames(), "") == "" && !strings.HasPrefix(e.value, "[")
}

func cells(line string) []string {
	if line = strings.TrimRight(line, ",;\t "); separator.MatchString(line) {
		return separator.Split(line, -1)
	}
	return strings.Split(line, ",")
}

func zip(names, values []string) (entries []entry, err error) {
	if len(names) != len(values) {
		return nil, fmt.Errorf("it has a row of %d keys above a row of %d values", len(names), len(values))
	}
	for i, name := range names {
		entries = append(entries, newEntry(name, values[i]))
	}
	return entries, nil
}
