package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/prslev/prslev/internal/stats"
)

// A Table is the numbers of a text.
type Table struct {
	Rows  [][]float64
	Lines []int // each row's line number
	// CommaPairs says that each row was two whole numbers round a comma, which may also be one decimal number.
	// Rows then holds the decimal reading.
	CommaPairs bool
}

var (
	comment   = regexp.MustCompile(`(#|//|^\s*%).*`)
	cellError = regexp.MustCompile(`#(N/A|DIV/0!|[A-Z]+[!?])`)
	// An empty cell between two that are filled.
	gap       = regexp.MustCompile(`\d"? *(,( *,)+|;( *;)+) *"?[-+.\d]`)
	commaPair = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)
	// A comma with digits on both sides, in a line that something else cuts into fields.
	innerComma = regexp.MustCompile(`\d,\d`)
	otherCut   = regexp.MustCompile(`[;|\t]|\d +[-+]?\d|"`)
	quoted     = regexp.MustCompile(`"[^"]*"`)
	decoration = strings.NewReplacer("[", " ", "]", " ", "(", " ", ")", " ", "{", " ", "}", " ", `"`, " ", "'", " ", "°", " ")
)

type line struct {
	number int
	text   string
}

// Parse reads rows of numbers. Fields are cut at white space, semicolons, bars and commas, unless the commas
// are decimal marks. Comments and blank lines are passed over, and so are lines of words before the first row.
func Parse(text string) (Table, error) {
	var t Table
	headings, lines := contentLines(text)
	labelled := len(lines) == 0 && len(headings) > 3 // every row has a name or a remark beside it
	if labelled {
		headings, lines = nil, slices.DeleteFunc(headings, func(l line) bool { return words(l.text) == len(fields(l.text, false)) })
	}
	if len(lines) == 0 {
		return t, errors.New("it holds no numbers")
	}
	if n := len(fields(lines[0].text, false)); len(headings) > 0 && n >= 3 {
		// One word among a row's worth of numbers is a damaged row, and no heading.
		if last := headings[len(headings)-1]; words(last.text) == 1 && len(fields(last.text, false)) >= n {
			lines = slices.Insert(lines, 0, last)
		}
	}
	decimal := false
	t.CommaPairs, decimal = commaMeaning(lines)
	for _, l := range lines {
		var row []float64
		for _, field := range fields(l.text, decimal) {
			if value, ok := number(field); ok {
				row = append(row, value)
			} else if !labelled {
				return t, fmt.Errorf("line %d: %.30q is not a number", l.number, field)
			}
		}
		if len(row) == 0 || gap.MatchString(l.text) {
			return t, fmt.Errorf("line %d has an empty cell where a number belongs: write 0 if that is what it means", l.number)
		}
		t.Rows, t.Lines = append(t.Rows, row), append(t.Lines, l.number)
	}
	return t, nil
}

// contentLines returns the lines that say something, cut where the first row of numbers begins.
func contentLines(text string) (headings, rows []line) {
	for i, raw := range strings.Split(text, "\n") {
		content := strings.TrimSpace(raw)
		if strings.ContainsAny(content, "#/%") && !cellError.MatchString(content) {
			content = strings.TrimSpace(comment.ReplaceAllString(content, ""))
		}
		switch parts := fields(content, false); {
		case len(parts) == 0 || strings.Trim(content, "-=+|:_ \t") == "":
		case len(rows) == 0 && (isWord(parts[0]) || 3*words(content) >= len(parts)):
			headings = append(headings, line{i + 1, content})
		default:
			rows = append(rows, line{i + 1, content})
		}
	}
	return headings, rows
}

// isWord is false for what is a number, and for what starts as one and may be a slip.
func isWord(field string) bool {
	_, err := strconv.ParseFloat(field, 64)
	return err != nil && !strings.ContainsAny(field[:1], "0123456789+-.")
}

func words(text string) int {
	return len(slices.DeleteFunc(fields(text, false), func(field string) bool { return !isWord(field) }))
}

// commaMeaning decides, for the whole text, whether commas are decimal marks.
func commaMeaning(lines []line) (pairs, decimal bool) {
	pairs, inner, cut := true, false, false
	for _, l := range lines {
		bare := strings.Trim(l.text, ";\t ")
		if strings.Contains(bare, ".") && !strings.ContainsAny(bare, ";\t") {
			return false, false
		}
		pairs = pairs && commaPair.MatchString(bare)
		if strings.Contains(bare, ",") && innerComma.MatchString(bare) {
			inner, cut = true, cut || otherCut.MatchString(bare)
		}
	}
	return pairs && inner, inner && (cut || pairs)
}

func fields(text string, decimalCommas bool) []string {
	if decimalCommas && strings.Contains(text, `"`) { // commas then cut fields too, outside the quotes
		text = quoted.ReplaceAllStringFunc(text, func(field string) string { return strings.ReplaceAll(field, ",", ".") })
	} else if decimalCommas {
		text = strings.ReplaceAll(strings.ReplaceAll(text+" ", ", ", " "), ",", ".")
	}
	return strings.FieldsFunc(decoration.Replace(text), func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' || r == '|' })
}

// number reads a finite number, or a fraction such as 1/16.
func number(field string) (float64, bool) {
	top, bottom, fraction := strings.Cut(field, "/")
	value, err := strconv.ParseFloat(top, 64)
	if fraction && err == nil {
		var divisor float64
		divisor, err = strconv.ParseFloat(bottom, 64)
		value /= divisor
	}
	return value, err == nil && stats.Finite(value)
}

// Matrix returns the rows end to end, and their common length. A header of column numbers is dropped,
// as is a first column of row numbers beside it: that is how pandas saves a matrix.
func (t Table) Matrix() (values []float64, columns int, err error) {
	rows, lines := t.Rows, t.Lines
	if n := len(rows[0]); n > 2 && len(rows) > 1 && counts(rows[0]) && rows[0][0] == 0 {
		if rows, lines = rows[1:], lines[1:]; len(rows[0]) == n+1 && counts(t.column(0)[1:]) {
			rows = slices.Clone(rows)
			for i := range rows {
				rows[i] = rows[i][1:]
			}
		} else {
			return nil, 0, fmt.Errorf("line %d counts up from 0, and may be a header: delete it if it is, or else scale the numbers", t.Lines[0])
		}
	}
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return nil, 0, fmt.Errorf("line %d has %d numbers, but line %d has %d", lines[i], len(row), lines[0], len(rows[0]))
		}
		values = append(values, row...)
	}
	return values, len(rows[0]), nil
}

// List returns the numbers of a single row or column, or of a column beside one that counts the rows.
func (t Table) List() ([]float64, error) {
	widths := func(n int) bool {
		return !slices.ContainsFunc(t.Rows, func(row []float64) bool { return len(row) != n })
	}
	switch {
	case t.CommaPairs && t.ambiguous():
		return nil, errors.New("its commas may be decimal marks, or may follow row numbers: write decimal points, and one number a line")
	case len(t.Rows) == 1 || widths(1):
		return slices.Concat(t.Rows...), nil
	case widths(2) && counts(t.column(0)):
		return t.column(1), nil
	case widths(len(t.Rows[0])) && len(t.Rows[0]) <= 4:
		return nil, fmt.Errorf("it has %d columns, where one is wanted", len(t.Rows[0]))
	}
	return slices.Concat(t.Rows...), nil // a long list, wrapped
}

// ambiguous reports whether the whole parts of comma pairs count the rows, while the decimal reading
// makes no even steps: "1,5 2,10 3,15" is more likely two columns, and "0,5 1,5 2,5" one.
func (t Table) ambiguous() bool {
	values, wholes, even := t.column(0), []float64{}, true
	for i, value := range values {
		wholes = append(wholes, float64(int(value)))
		if i > 1 {
			bend := value - 2*values[i-1] + values[i-2]
			even = even && max(bend, -bend) < 0.05
		}
	}
	return counts(wholes) && !even
}

func (t Table) column(i int) (values []float64) {
	for _, row := range t.Rows {
		values = append(values, row[i])
	}
	return values
}

// counts reports whether the values run 0, 1, 2, … or 1, 2, 3, …
func counts(values []float64) bool {
	for i, value := range values {
		if value != values[0]+float64(i) {
			return false
		}
	}
	return values[0] == 0 || values[0] == 1
}
