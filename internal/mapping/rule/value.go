package rule

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/hyphen"
	"github.com/pds3stac/pds3stac/internal/mapping/prose"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Type says what source text is read as.
type Type string

// The types.
const (
	Text    Type = "text"
	ID      Type = "id"     // text whose line breaks stand for nothing
	Name    Type = "name"   // text whose underscores stand for spaces
	Phrase  Type = "phrase" // one line without contact details
	Prose   Type = "prose"  // CommonMark without contact details
	Number  Type = "number"
	Integer Type = "integer"
	Hours   Type = "hours" // decimal hours, also from hh:mm:ss
	Boolean Type = "boolean"
	Time    Type = "time"
)

// JSON names the JSON type of the values.
func (t Type) JSON() string {
	switch t {
	case Number, Integer, Hours:
		return "number"
	case Boolean:
		return "boolean"
	}
	return "string"
}

// ValueOf makes a constant or a result look as it would in a label.
func ValueOf(result any) pds3.Value {
	switch v := result.(type) {
	case nil:
		return pds3.Value{}
	case string:
		return pds3.Value{Raw: v, Quoted: true}
	case float64:
		return pds3.Value{Raw: strconv.FormatFloat(v, 'f', -1, 64)}
	case time.Time:
		return pds3.Value{Raw: v.UTC().Format(time.RFC3339Nano)}
	case []string:
		return listOf(v)
	case []any:
		return listOf(v)
	}
	return pds3.Value{Raw: fmt.Sprint(result)}
}

func listOf[T any](members []T) pds3.Value {
	items := make([]pds3.Value, len(members))
	for i, member := range members {
		items[i] = ValueOf(member)
	}
	return pds3.Value{Items: items}
}

// convert returns nil, and maybe the reason, when nothing in v is usable. When v
// has several values, a list keeps them all, a text joins them, and any other
// type takes the first.
func (r *Rule) convert(v pds3.Value) (any, error) {
	if v.Items == nil && !r.List {
		return r.member(v)
	}
	keepsRepeats := r.List && r.Type.JSON() != "string"
	var values []any
	var fault error
	seen := map[any]bool{}
	for _, member := range v.List() {
		value, err := r.member(member)
		if err != nil {
			fault = err
		} else if value != nil && !seen[value] {
			values = append(values, value)
			if !keepsRepeats {
				seen[value] = true
			}
		}
	}
	if len(values) == 0 || r.Single && len(values) > 1 {
		return nil, fault
	}
	if _, isText := values[0].(string); !isText {
		if r.List {
			return values, nil
		}
		return values[0], nil
	}
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i], _ = value.(string)
	}
	if r.List {
		return texts, nil
	}
	return strings.Join(texts, ", "), nil
}

func (r *Rule) member(v pds3.Value) (any, error) {
	if v.Null() || r.Missing != nil && r.isMissing(v) {
		return nil, nil
	}
	if r.Table != nil {
		if replacement, listed := r.Table.Match(v.Text()); listed {
			v = pds3.Scalar(replacement)
		} else if r.TableOnly {
			return nil, nil
		}
		if v.Raw == "" {
			return nil, nil
		}
	}
	return r.read(v)
}

// isMissing compares numbers as numbers, and other values as text in any case.
func (r *Rule) isMissing(v pds3.Value) bool {
	if number, ok := v.Float(); ok && r.missingNumbers != nil {
		return slices.Contains(r.missingNumbers, number)
	}
	text := v.Text()
	return slices.ContainsFunc(r.Missing, func(missing string) bool { return strings.EqualFold(text, missing) })
}

func (r *Rule) read(v pds3.Value) (any, error) {
	var text string
	switch r.Type {
	case Number, Integer, Hours:
		return r.measure(v)
	case Time:
		t, ok := v.Time()
		if !ok {
			return nil, notA("time", v)
		} else if t.Year() == 1 || t.Year() == 9999 { // a database's way to say "never"
			return nil, nil
		}
		return t, nil
	case Boolean:
		switch strings.ToUpper(v.Text()) {
		case "TRUE", "T", "YES", "Y", "ON", "1":
			return true, nil
		case "FALSE", "F", "NO", "N", "OFF", "0":
			return false, nil
		}
		return nil, notA("truth value", v)
	case ID:
		text = v.ID()
	case Name:
		text = prose.Line(strings.ReplaceAll(v.Text(), "_", " "))
	case Phrase:
		text = prose.Line(hyphen.Mend(v.Raw))
	case Prose:
		text = prose.Markdown(hyphen.Mend(v.Raw))
	default:
		text = v.Text()
	}
	if text == "" {
		return nil, nil
	}
	return text, nil
}

func notA(kind string, v pds3.Value) error { return fmt.Errorf("%.60q is not a %s", v.Text(), kind) }

func (r *Rule) measure(v pds3.Value) (any, error) {
	if v.Quoted && v.Unit == "" { // "3.5 <km>"
		v = pds3.Scalar(v.Text())
	}
	number, ok := v.Float()
	if !ok && r.Type == Hours {
		number, ok = clockHours(v.Text())
	}
	switch {
	case v.Null():
		return nil, nil
	case !ok:
		return nil, notA("number", v)
	case r.NeedsUnit && v.Unit == "":
		return nil, nil
	case r.Unit != nil:
		var err error
		number, err = r.Unit.convert(number, v.Unit, r.SourceUnit)
		if err != nil {
			return nil, err
		}
	}
	if math.IsInf(number, 0) || r.Range != nil && (number < r.Range[0] || number > r.Range[1]) {
		return nil, nil
	}
	if r.Modulo > 0 && (number < 0 || number >= r.Modulo) {
		number = tidy(number - r.Modulo*math.Floor(number/r.Modulo))
	}
	if r.Type != Integer {
		return number, nil
	}
	if number != math.Trunc(number) || math.Abs(number) > 1<<53 {
		return nil, notA("whole number", v)
	}
	return int64(number), nil
}

func clockHours(text string) (hours float64, ok bool) {
	parts := strings.Split(text, ":")
	for _, part := range slices.Backward(parts) {
		number, ok := pds3.Scalar(part).Float()
		if !ok || number < 0 || hours >= 61 {
			return 0, false
		}
		hours = hours/60 + number
	}
	return math.Round(hours*1e6) / 1e6, len(parts) <= 3
}

// tidy drops the binary noise that arithmetic leaves in a decimal number.
func tidy(number float64) float64 {
	number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'e', 12, 64), 64)
	return number
}
