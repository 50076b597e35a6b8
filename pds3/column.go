package pds3

import (
	"cmp"
	"slices"
	"strings"
)

// A Column describes one column of a table.
type Column struct {
	Name        string // in upper case
	DataType    string // in upper case
	Unit        string
	Description string
	Items       int     // the values in each cell; above 1 with ITEMS, or in a repeated CONTAINER
	Object      *Object // its definition in the label

	fields    []int // where its items are in layout.fields
	character bool
	measure   bool // numbers or times
	nullTexts []string
	nullReals []float64
	scaling   *scaling // nil where the stored numbers are the true ones
}

// A span is a range of bytes in a row.
type span struct{ start, end int }

// A field is one item of one column.
type field struct {
	span
	column int
}

// A layout is what a label says about the rows of its table.
type layout struct {
	columns    []Column
	byName     map[string]int
	fields     []field // in the order of a row
	positioned bool    // every field has a position
	disjoint   bool    // and none overlaps the next
	reordered  bool    // a header has moved the columns, so their positions may not hold
	extent     int     // where the last field ends
	prefix     int     // the bytes before the first column
	rowBytes   int     // 0 when not stated
	delimiters string  // those to try, in order
	path       pathColumns
}

const maxRowBytes = 1 << 20

// newLayout reports false when the rows would pass the limit.
func newLayout(table *Object) (*layout, bool) {
	l := &layout{byName: map[string]int{}, positioned: true, delimiters: ",\t;|"}
	l.prefix = table.count("ROW_PREFIX_BYTES")
	if n := table.count("ROW_BYTES"); n > 0 {
		l.rowBytes = l.prefix + n + table.count("ROW_SUFFIX_BYTES")
	}
	if delimiter := fieldDelimiter(table); delimiter != "" {
		l.delimiters = delimiter
		l.positioned = !strings.HasSuffix(table.Name, "SPREADSHEET")
	}
	if l.rowBytes > maxRowBytes || !l.addColumns(table, table, []int{l.prefix}) {
		return nil, false
	}
	l.positioned = l.positioned && len(l.fields) > 0
	if l.positioned {
		// Overlap may mean a wrong position, and then the label's order is better.
		sorted := slices.Clone(l.fields)
		slices.SortStableFunc(sorted, func(a, b field) int { return cmp.Compare(a.start, b.start) })
		l.disjoint = true
		for i, f := range sorted {
			l.disjoint = l.disjoint && (i == 0 || sorted[i-1].end <= f.start)
			l.extent = max(l.extent, f.end)
		}
		if l.disjoint {
			l.fields = sorted
		}
	}
	l.linkFields()
	for i, c := range slices.Backward(l.columns) {
		l.byName[c.Name] = i
		l.byName[strings.ReplaceAll(c.Name, " ", "_")] = i
	}
	l.path = findPathColumns(l.byName)
	return l, l.extent <= maxRowBytes
}

// linkFields tells each column where its items are.
func (l *layout) linkFields() {
	for i := range l.columns {
		l.columns[i].fields = nil
	}
	for i, f := range l.fields {
		l.columns[f.column].fields = append(l.columns[f.column].fields, i)
	}
}

// fieldDelimiter returns the delimiter that a table declares by its name or as itself, or "".
func fieldDelimiter(table *Object) string {
	switch strings.NewReplacer("_", "", " ", "", "-", "").Replace(table.symbol("FIELD_DELIMITER")) {
	case "COMMA", ",":
		return ","
	case "TAB", "HORIZONTALTAB":
		return "\t"
	case "SEMICOLON", ";":
		return ";"
	case "VERTICALBAR", "PIPE", "|":
		return "|"
	}
	return ""
}

// inRowOrder sorts the fields of a spreadsheet by FIELD_NUMBER, if each has a number of its own.
func inRowOrder(objects []*Object) []*Object {
	number := func(o *Object) int { return o.count("FIELD_NUMBER") }
	fields := slices.DeleteFunc(slices.Clone(objects), func(o *Object) bool {
		return !isColumn(o) && o.Name != "CONTAINER"
	})
	seen := map[int]bool{0: true}
	for _, o := range fields {
		if seen[number(o)] {
			return fields
		}
		seen[number(o)] = true
	}
	slices.SortFunc(fields, func(a, b *Object) int { return cmp.Compare(number(a), number(b)) })
	return fields
}

func isColumn(o *Object) bool { return o.Name == "COLUMN" || o.Name == "FIELD" }

// addColumns adds the columns of a table or container, which starts at each of
// the origins.
func (l *layout) addColumns(table, parent *Object, origins []int) bool {
	for _, o := range inRowOrder(parent.Objects) {
		count, size, step := repetition(o)
		fields := int64(count)*int64(len(origins)) + int64(len(l.fields))
		if fields > maxRowBytes || max(size, step, o.count("START_BYTE")) > maxRowBytes {
			return false
		}
		var starts []int
		for _, origin := range origins {
			for i := range count {
				starts = append(starts, origin+max(o.count("START_BYTE"), 1)-1+i*step)
			}
		}
		if !isColumn(o) {
			if !l.addColumns(table, o, starts) {
				return false
			}
			continue
		}
		l.positioned = l.positioned && size > 0 && o.count("START_BYTE") > 0
		for _, start := range starts {
			l.fields = append(l.fields, field{span{start, start + size}, len(l.columns)})
		}
		l.columns = append(l.columns, newColumn(table, o, len(starts)))
	}
	return true
}

// repetition returns how often a column's item or a container repeats, its
// size, and the distance from one to the next.
func repetition(o *Object) (count, size, step int) {
	total := o.count("BYTES")
	if !isColumn(o) {
		return max(o.count("REPETITIONS"), 1), total, total
	}
	count, size, step = o.count("ITEMS"), o.count("ITEM_BYTES"), o.count("ITEM_OFFSET")
	switch {
	case count <= 1:
		return 1, cmp.Or(total, size), 0
	case size > 0: // ITEM_BYTES is given
	case step == 0:
		size = (total + 1) / count
		if total%count != 0 {
			size-- // a separator lies between items
		}
	case total > (count-1)*step:
		size = total - (count-1)*step
	default:
		size = total // older labels give the BYTES of one item
	}
	return count, size, cmp.Or(step, max(size, (total-size)/(count-1)))
}

var nullConstants = []string{
	"NOT_APPLICABLE_CONSTANT", "UNKNOWN_CONSTANT", "NULL_CONSTANT", "MISSING_CONSTANT", "INVALID_CONSTANT",
	"MISSING", "INVALID",
}

func newColumn(table, o *Object, items int) Column {
	name, _ := o.Get("NAME")
	c := Column{
		Name: strings.ToUpper(name.Text()), DataType: o.symbol("DATA_TYPE"),
		Unit: cmp.Or(o.text("UNIT"), o.text("UNITS")), Description: o.text("DESCRIPTION"),
		Items: items, Object: o,
	}
	c.character = strings.Contains(c.DataType, "CHAR")
	c.measure = slices.ContainsFunc([]string{"INTEGER", "REAL", "FLOAT", "TIME", "DATE"}, func(kind string) bool {
		return strings.HasSuffix(c.DataType, kind)
	})
	for _, key := range nullConstants {
		constant, ok := o.Get(key)
		if !ok {
			constant, _ = table.Get(key)
		}
		for _, v := range constant.List() {
			if text := v.Text(); text != "" {
				c.nullTexts = append(c.nullTexts, text)
				if f, ok := parseFloat(text); ok && !c.character {
					c.nullReals = append(c.nullReals, f)
				}
			}
		}
	}
	c.scaling = newScaling(&c)
	return c
}

// value makes the value of one item from its text. Declared constants are stored values, so they are not scaled.
func (c *Column) value(text string, item, line int) Value {
	v := Value{Raw: toUTF8(text), Unit: c.Unit, Line: line, Quoted: c.character}
	v.missing = slices.Contains(c.nullTexts, v.Raw)
	if !v.missing && c.nullReals != nil {
		f, ok := parseFloat(text)
		v.missing = ok && slices.Contains(c.nullReals, f)
	}
	if c.scaling != nil {
		return c.scaling.apply(v, item)
	}
	return v
}
