package pds3

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Value is a scalar, a set or a sequence in a label, or a cell of a table.
// It keeps its source text, so 0010 and 1E5 can be read as ids or as numbers.
// The text of a cell in a scaled column is that of the true number.
// The zero Value is null.
type Value struct {
	Raw   string  // the source text without its quotes; "" for a set or sequence
	Unit  string  // without its angle brackets
	Items []Value // the members of a set or sequence; nil for a scalar
	Line  int

	// Quoted says that the source marks the value as text: it stands in
	// quotes, or in a column of characters.
	Quoted bool

	missing bool // equal to a constant that its column declares
	scaled  bool // worked out from a stored number, so it is no stand-in
	isName  bool // its keyword holds an id or a file name
}

// Scalar returns the value that text has when it stands bare in a label.
func Scalar(text string) Value {
	text = strings.TrimSpace(text)
	if open := strings.IndexByte(text, '<'); open > 0 && strings.HasSuffix(text, ">") {
		return Value{Raw: trimBlanks(text[:open]), Unit: trimBlanks(text[open+1 : len(text)-1])}
	}
	return Value{Raw: text}
}

// Text returns the value trimmed, with each line break and the blanks around
// it folded to one space. A hyphen before a break continues the word or number,
// and stays only where it is part of it. The members of a set or sequence are
// joined by ", ".
func (v Value) Text() string { return v.fold(" ") }

// ID is like [Value.Text], but removes line breaks, so that an identifier
// wrapped over lines is whole again. A hyphen before a break is kept.
func (v Value) ID() string { return v.fold("") }

func (v Value) fold(joint string) string {
	if v.Items != nil {
		members := make([]string, len(v.Items))
		for i, member := range v.Items {
			members[i] = member.fold(joint)
		}
		return strings.Join(members, ", ")
	}
	v.isName = v.isName || joint == ""
	text := v.unbroken()
	if strings.IndexByte(text, '\n') < 0 {
		return text
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = trimBlanks(line)
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" })
	return strings.Join(lines, joint)
}

// List returns the members of a set or sequence, flattened, in a new slice.
// A member with no unit takes that of its sequence. A scalar is a list of one.
func (v Value) List() []Value {
	return v.flatten(make([]Value, 0, max(len(v.Items), 1)), "")
}

func (v Value) flatten(list []Value, unit string) []Value {
	if v.Unit == "" {
		v.Unit = unit
	}
	if v.Items == nil {
		return append(list, v)
	}
	for _, member := range v.Items {
		list = member.flatten(list, v.Unit)
	}
	return list
}

// Null reports whether the value stands for none: it is empty, N/A, UNK, NULL
// or TBD, a numeric stand-in such as -1.E32, or a constant that its column
// declares. A set or sequence is null when all its members are.
func (v Value) Null() bool {
	if v.Items != nil {
		return !slices.ContainsFunc(v.Items, func(member Value) bool { return !member.Null() })
	}
	text := trimBlanks(v.Raw)
	if text == "" || v.missing {
		return true
	}
	switch text[0] {
	case 'N', 'n':
		return strings.EqualFold(text, "N/A") || strings.EqualFold(text, "NULL")
	case 'U', 'u':
		return strings.EqualFold(text, "UNK")
	case 'T', 't':
		return strings.EqualFold(text, "TBD")
	case '0':
		return strings.HasPrefix(text, "0000-00-00") || text == "0000-000" || strings.HasPrefix(text, "0000-000T")
	}
	return !v.Quoted && !v.scaled && isStandIn(text)
}

// isStandIn knows the numbers that mean "none" wherever they stand. The
// standard's 16-bit ones are left out: 32767 is also an orbit.
func isStandIn(text string) bool {
	switch text {
	case "-2147483648", "2147483647", "4294967293", "4294967294", "999.999", "-999.999", "-9998":
		return true
	}
	if !strings.HasSuffix(text, "32") || !strings.ContainsAny(text, "EeDd") {
		return false
	}
	f, ok := parseFloat(text)
	return ok && math.Abs(f) == 1e32
}

// scalar returns the trimmed text of a scalar, or of a list's only member,
// and "" for anything else and for a null.
func (v Value) scalar() string {
	for len(v.Items) == 1 {
		v = v.Items[0]
	}
	if v.Null() {
		return ""
	}
	return v.unbroken()
}

// Float returns the value as a finite number, quoted or not. It reports false
// for a null.
func (v Value) Float() (float64, bool) {
	text := v.scalar()
	if v.Quoted && !v.scaled && isStandIn(text) {
		return 0, false
	}
	return parseFloat(text)
}

// Int is like [Value.Float] for whole numbers. Leading zeros do not mean octal.
func (v Value) Int() (int64, bool) {
	f, ok := v.Float()
	if !ok || f != math.Trunc(f) {
		return 0, false
	}
	if math.Abs(f) < 1<<53 {
		return int64(f), true
	}
	return parseInt(v.scalar())
}

// parseFloat reads ODL's numbers, and not Go's INF, NaN, 0X1P2 or 1_000.
func parseFloat(text string) (float64, bool) {
	if text == "" {
		return 0, false
	}
	for i := range len(text) {
		switch c := text[i]; {
		case isDigit(c) || c == '.':
		case c == '+' || c == '-':
			if i > 0 && text[i-1] != 'e' && text[i-1] != 'E' {
				return 0, false
			}
		case (c == 'e' || c == 'E') && i > 0:
		case (c == 'd' || c == 'D') && i > 0: // Fortran's exponent
			text = text[:i] + "E" + text[i+1:]
		case c == '#':
			n, ok := parseInt(text)
			return float64(n), ok
		default:
			return 0, false
		}
	}
	f, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, false
	}
	return f, true
}

// parseInt reads a decimal integer, or a based one such as 16#-4B#.
func parseInt(text string) (int64, bool) {
	base := 10
	if radix, digits, based := strings.Cut(text, "#"); based {
		var closed bool
		text, closed = strings.CutSuffix(digits, "#")
		base, _ = strconv.Atoi(radix)
		if base < 0 {
			base, text = -base, "-"+text
		}
		if !closed || base < 2 || base > 16 {
			return 0, false
		}
	}
	n, err := strconv.ParseInt(text, base, 64)
	if err != nil {
		return 0, false
	}
	return n, true
}
