package cql2

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A table has its rows in memory. They are called a, b, c and so on.
type table struct {
	filter.Table
	rows       []map[string]any
	footprints []orb.Geometry
	boxes      [][]orb.Bound
}

func newTable(rows []map[string]any, footprints ...orb.Geometry) *table {
	t := &table{rows: rows, footprints: footprints}
	for _, g := range footprints {
		t.boxes = append(t.boxes, filter.Boxes(g))
	}
	return t
}

func (t *table) Boxes(row int) []orb.Bound      { return t.boxes[row] }
func (t *table) Footprint(row int) orb.Geometry { return t.footprints[row] }

func (t *table) Column(property string) *filter.Column {
	column := &filter.Column{}
	for i, row := range t.rows {
		column.Values = append(column.Values, filter.ValueOf(row[property]))
		column.Codes = append(column.Codes, uint16(i))
	}
	return column
}

func (t *table) kinds(property string) (kinds filter.Kinds) {
	for _, value := range t.Column(property).Values {
		kinds |= filter.KindsOf(value)
	}
	return kinds
}

func (t *table) find(node filter.Node) (found string) {
	test := node.Bind(t)
	for row := range t.rows {
		if test(row) {
			found += string(rune('a' + row))
		}
	}
	return found
}

func (t *table) compile(test *testing.T, source string) *Filter {
	test.Helper()
	tree, err := ParseText(source)
	if err != nil {
		test.Fatalf("%s: %v", source, err)
	}
	compiled, err := Compile(test.Context(), tree, t.kinds)
	if err != nil {
		test.Fatalf("%s: %v", source, err)
	}
	return compiled
}

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

var sample = newTable([]map[string]any{
	{"name": "Straße", "n": 1.0, "m": 1.0, "ok": true, "tags": []string{"x", "Y"}, "day": "1969-12-31",
		"start": "1969-12-31T23:59:59.5Z", "stop": "1970-01-02T00:00:00Z"},
	{"name": "Éa_50%", "n": 7.0, "m": 0.0, "ok": false, "tags": []string{"x"}, "day": "2001-02-04",
		"start": "2001-02-03T23:30:00-01:00", "stop": "2001-02-05T00:00:00Z"},
	{"name": "ea 50", "n": -7.0, "tags": "z", "start": "2001-02-03T00:00:00Z"},
	{},
}, box(0, 0, 10, 10), orb.MultiPolygon{box(170, 0, 180, 10), box(-180, 0, -170, 10)}, orb.Point{0, 90}, nil)

// evaluations pair a filter with the rows of the sample that it finds.
var evaluations = [][2]string{
	{`TRUE`, "abcd"}, {`FALSE`, ""}, {`ok`, "a"}, {`NOT ok`, "b"}, {`ok = FALSE`, "b"},
	{`n = 7`, "b"}, {`n <> 7`, "ac"}, {`n < 1`, "c"}, {`n <= 1`, "ac"}, {`1 < n`, "b"}, {`properties.n >= 1`, "ab"},
	{`n = m`, "a"}, {`name = 'straße'`, ""}, {`name > 'Z'`, "bc"},

	// What is unknown stays so under NOT, unless another member decides.
	{`NOT n = 7`, "ac"}, {`NOT (n = 7 AND m = 0)`, "ac"}, {`NOT (n = 7 OR m = 0)`, "a"}, {`m = 0 OR n < 0`, "bc"},
	{`m IS NULL`, "cd"}, {`m IS NOT NULL`, "ab"}, {`(m = 1) IS NULL`, "cd"}, {`geometry IS NULL`, "d"},
	{`absent = 1`, ""}, {`NOT absent = 1`, ""}, {`absent IS NULL`, "abcd"},

	{`n BETWEEN 1 AND 7`, "ab"}, {`n NOT BETWEEN 1 AND 6`, "bc"}, {`n BETWEEN 7 AND 1`, ""},
	{`n IN (7, -7)`, "bc"}, {`n NOT IN (7, m)`, ""}, {`name NOT IN ('ea 50', 'x')`, "ab"},
	{`name LIKE '_a_50%'`, "bc"}, {`name LIKE '%\_%\%'`, "b"}, {`name LIKE 's%'`, ""}, {`name LIKE '%a%e'`, "a"},
	{`name NOT LIKE '%50'`, "ab"}, {`name LIKE '%'`, "abc"}, {`name LIKE ''`, ""}, {`name LIKE '.*'`, ""},
	{`CASEI(name) = CASEI('STRASSE')`, "a"}, {`CASEI(name) LIKE CASEI('éA%')`, "b"},
	{`ACCENTI(CASEI(name)) LIKE 'ea%'`, "bc"}, {`ACCENTI(name) IN (ACCENTI('Èa_50%'))`, "b"},

	{`n + 2 * 3 = 13`, "b"}, {`n div 2 = -3`, "c"}, {`n % 4 = -3`, "c"}, {`n ^ 2 = 49`, "bc"}, {`-n = 7`, "c"},
	{`n / m IS NULL`, "bcd"},

	{`A_CONTAINS(tags, ('x'))`, "ab"}, {`A_CONTAINS(tags, ())`, "abc"}, {`A_EQUALS(tags, ('Y', 'x', 'x'))`, "a"},
	{`A_CONTAINEDBY(tags, ('x', 'z'))`, "bc"}, {`NOT A_OVERLAPS(tags, ('Y', 'q'))`, "bc"},
	{`A_OVERLAPS(CASEI(tags), ('y'))`, "a"}, {`A_CONTAINS((n, m), (0))`, "b"},

	// Beside a date, a timestamp counts by its day in UTC.
	{`start = TIMESTAMP('2001-02-04T00:30:00Z')`, "b"}, {`start < TIMESTAMP('1970-01-01T00:00:00Z')`, "a"},
	{`start = DATE('1969-12-31')`, "a"}, {`start <= '2001-02-03'`, "ac"}, {`start = day`, "ab"},
	{`start IN ('2001-02-03', '1969-12-31')`, "ac"}, {`day > DATE('2000-01-01')`, "b"}, {`start < stop`, "ab"},
	{`T_INTERSECTS(start, INTERVAL('..', '2001-02-03'))`, "ac"}, {`T_AFTER(start, DATE('2001-02-03'))`, "b"},
	{`NOT T_INTERSECTS(INTERVAL(start, stop), DATE('1970-01-01'))`, "b"},

	{`S_INTERSECTS(geometry, BBOX(175, 5, 5, 6))`, "ab"}, {`S_DISJOINT(geometry, POINT(5 5))`, "bc"},
	{`S_WITHIN(geometry, BBOX(160, -1, -160, 11))`, "b"}, {`S_CONTAINS(BBOX(-1, -1, 11, 11), geometry)`, "a"},
	{`S_WITHIN(BBOX(-1, -1, 11, 11), geometry)`, ""}, {`S_CONTAINS(geometry, POINT(180 5))`, "b"},
	{`S_EQUALS(geometry, POINT(77 90))`, "c"}, {`S_TOUCHES(geometry, BBOX(10, 0, 20, 90))`, "ac"},
	{`S_OVERLAPS(geometry, BBOX(5, 5, 175, 6))`, "ab"}, {`S_CROSSES(LINESTRING(-5 5, 5 5), geometry)`, "a"},
	{`NOT S_INTERSECTS(geometry, BBOX(175, 5, 5, 6))`, "c"}, {`S_INTERSECTS(geometry, BBOX(9, 80, 10, 90))`, "c"},
	{`S_EQUALS(geometry, geometry)`, "abc"}, {`S_INTERSECTS(POINT(180 0), POINT(-180 0))`, "abcd"},
}

func TestFiltersFindTheirRows(t *testing.T) {
	for _, c := range evaluations {
		if got := sample.find(sample.compile(t, c[0])); got != c[1] {
			t.Errorf("%s finds %q, want %q", c[0], got, c[1])
		}
	}
}

// TestAllensRelations holds thirteen intervals against that from the 10th to the 20th.
func TestAllensRelations(t *testing.T) {
	days := map[string][2]int{
		"BEFORE": {1, 5}, "MEETS": {1, 10}, "OVERLAPS": {1, 15}, "FINISHEDBY": {1, 20}, "CONTAINS": {1, 25},
		"STARTS": {10, 15}, "EQUALS": {10, 20}, "STARTEDBY": {10, 25}, "DURING": {12, 15}, "FINISHES": {12, 20},
		"OVERLAPPEDBY": {12, 25}, "METBY": {20, 25}, "AFTER": {22, 25},
	}
	for truly, ends := range days {
		for op := range temporalRelations {
			apart := truly == "BEFORE" || truly == "AFTER"
			want := strings.EqualFold(op, "T_"+truly) || op == "t_disjoint" && apart || op == "t_intersects" && !apart
			source := fmt.Sprintf("%s(INTERVAL('2000-01-%02d', '2000-01-%02d'), INTERVAL('2000-01-10', '2000-01-20'))",
				op, ends[0], ends[1])
			if got := sample.find(sample.compile(t, source)) != ""; got != want {
				t.Errorf("%s is %v", source, got)
			}
		}
	}
}

func TestARowIsTestedWithoutAllocating(t *testing.T) {
	for _, source := range []string{
		`n + m > 1 AND NOT (name LIKE '%a' OR name IN ('a', 'b') OR n IN (m, 2))`,
		`A_OVERLAPS(tags, ('x', name)) AND T_AFTER(INTERVAL(start, stop), day)`,
		`S_WITHIN(geometry, POLYGON((-20 -20, 60 -20, -20 60, -20 -20)))`,
	} {
		test := sample.compile(t, source).Bind(sample)
		if n := testing.AllocsPerRun(10, func() { test(0) }); n > 0 {
			t.Errorf("%s allocates %v times", source, n)
		}
	}
}
