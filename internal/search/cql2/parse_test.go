package cql2

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// refusedExamples are those of OGC's examples that parse but cannot be run here, by the cause.
var refusedExamples = map[string]string{
	"clause6_01": "AVG", "clause6_02b": "AVG", "example68": "FOO", "example69": "BAR",
	"clause7_10": "not road", "clause7_18": "not road", "example07": "not footprint", "example08": "not footprint",
	"example23": "not location", "example46": "not valid", "example49": "not valid",
}

func TestOGCsExamplesGiveOneTreeInBothLanguages(t *testing.T) {
	dir := testenv.Shared(t, "cql2-examples")
	names, _ := filepath.Glob(filepath.Join(dir, "text", "*.txt"))
	if len(names) < 100 {
		t.Fatalf("there are only %d examples", len(names))
	}
	read := func(name string, parse func(string) (Expr, error)) Expr {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		tree, err := parse(string(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		return tree
	}
	for _, name := range names {
		stem, _, _ := strings.Cut(strings.TrimSuffix(filepath.Base(name), ".txt"), "-alt")
		fromText, fromJSON := read(name, ParseText), read(filepath.Join(dir, "json", stem+".json"), ParseJSON)
		if !reflect.DeepEqual(fromText, fromJSON) {
			t.Errorf("%s:\ntext %v\nJSON %v", name, fromText, fromJSON)
		}
		_, err := Compile(t.Context(), fromText, func(string) filter.Kinds { return 0 })
		cause := refusedExamples[stem]
		if (err == nil) != (cause == "") || err != nil && !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got the error %v, want %q", name, err, cause)
		}
	}
}

func TestTextMeansWhatItsJSONDoes(t *testing.T) {
	for text, json := range map[string]string{
		`1 or 2 AND not 3`:    `{"op":"or","args":[1,{"op":"and","args":[2,{"op":"not","args":[3]}]}]}`,
		`1-2-3`:               `{"op":"-","args":[{"op":"-","args":[1,2]},3]}`,
		`1 + 2 * -.5e1`:       `{"op":"+","args":[1,{"op":"*","args":[2,-5]}]}`,
		`'it''s \'so\' \%\\'`: `"it's 'so' \\%\\\\"`,
		`"and" IN ('')`:       `{"op":"in","args":[{"property":"and"},[""]]}`,
		`a BETWEEN 1 AND 2`:   `{"op":"between","args":[{"property":"a"},[1,2]]}`,
		`A_EQUALS((), ((1)))`: `{"op":"a_equals","args":[[],[[1]]]}`,
		`date = point`:        `{"op":"=","args":[{"property":"date"},{"property":"point"}]}`,

		`MULTIPOINT(1 2, (3 -4 5))`:              `{"type":"MultiPoint","coordinates":[[1,2],[3,-4]]}`,
		`TIMESTAMP('2001-02-03T05:00:00+01:00')`: `{"timestamp":"2001-02-03t04:00:00z"}`,
	} {
		fromText, textErr := ParseText(text)
		fromJSON, jsonErr := ParseJSON(json)
		if textErr != nil || jsonErr != nil || !reflect.DeepEqual(fromText, fromJSON) {
			t.Errorf("%s:\ntext %v %v\nJSON %v %v", text, fromText, textErr, fromJSON, jsonErr)
		}
	}
}

func parseEither(source string) (Expr, error) {
	if strings.HasPrefix(source, `{"`) {
		return ParseJSON(source)
	}
	return ParseText(source)
}

func TestAFaultyFilterIsRefusedWithItsCause(t *testing.T) {
	nots := strings.Repeat(`{"op":"not","args":[`, 60) + "true" + strings.Repeat("]}", 60)
	for _, c := range [][2]string{
		{``, `at character 1: expected a property or a value, found the end`},
		{`name = 'é' n`, `at character 12: expected AND, OR or the end, found "n"`},
		{`name = 'a`, `at character 8: the quotation is empty or is not closed`},
		{`n != 1`, `write <>`},
		{`n = 1; DROP TABLE x`, `';' has no meaning`},
		{`n = NULL`, `write IS NULL`},
		{`n = 1e999`, `too large`},
		{`n NOT 1`, `expected LIKE, BETWEEN or IN`},
		{`(n = 1`, `expected ")"`},
		{`n = AND`, `expected a property or a value`},
		{"name = '\xff'", `not UTF-8`},
		{`n`, `n (a number) is not a condition`},
		{`n = '1'`, `n (a number) cannot be compared with '1' (text)`},
		{`name IN ('a', 1)`, `cannot be compared with 1 (a number)`},
		{`name IN ()`, `IN takes a list of one value or more`},
		{`tags = 'a'`, `search a list with A_CONTAINS`},
		{`A_CONTAINS(name, ('a'))`, `takes two lists`},
		{`A_CONTAINS(tags, (1))`, `the members of tags (text) cannot be compared with 1`},
		{`n LIKE '1%'`, `LIKE takes text, not n`},
		{`name LIKE name`, `must be text in single quotes`},
		{`name + 1 = 2`, `+ takes a number, not name`},
		{`NOT n`, `NOT takes true or false`},
		{`CASEI(name, name) = 'a'`, `CASEI takes 1 argument, not 2`},
		{`upper(name) = 'A'`, `"UPPER" is not an operator or a function`},
		{`start > '2021-7-1'`, `'2021-7-1' is not a time`},
		{`start > 2021`, `cannot be compared`},
		{`start > DATE('2021-02-30')`, `is not a date`},
		{`start > TIMESTAMP('2021-02-03T04:05:06')`, `is not a time`},
		{`start = INTERVAL('..', '..')`, `only be given to a T_ function`},
		{`T_AFTER(n, start)`, `T_AFTER takes text or a time, not n`},
		{`T_DURING(start, INTERVAL('2002-01-01', '2001-01-01'))`, `after its end`},
		{`geometry = POINT(1 2)`, `only be given to an S_ function`},
		{`S_WITHIN(place, POINT(1 2))`, `an item's footprint is called geometry`},
		{`S_WITHIN(geometry, POINT(1))`, `expected a number`},
		{`S_WITHIN(geometry, POINT(1 2, 3 4))`, `a position of the geometry`},
		{`S_WITHIN(geometry, POINT(200 0))`, `the longitude 200`},
		{`S_WITHIN(geometry, BBOX(0, 5, 1, 4))`, `south, 5, is above its north`},
		{`S_INTERSECTS(geometry, BBOX(0, 0, 1, 91))`, `the latitude 91`},
		{`S_WITHIN(geometry, BBOX(0, 5, 1))`, `a box is 4 numbers`},
		{`S_WITHIN(geometry, LINESTRING(1 1))`, `not valid`},
		{`S_WITHIN(geometry, POLYGON((0 0, 1 0, 1 1)))`, `not valid`},
		{`S_WITHIN(geometry, POLYGON((0 0, 1 1, 1 0, 0 1, 0 0)))`, `not valid`},
		{`S_WITHIN(geometry, POLYGON(()))`, `the list is empty`},
		{`{"op":"="`, `not JSON`},
		{`{"op":"and","args":[]}`, `AND has no arguments`},
		{`{"op":"=","args":[1,null]}`, `isNull`},
		{`{"op":"=","args":1}`, `"args" a list`},
		{`{"eq":[1,2]}`, `is not CQL2`},
		{`{"type":"Feature"}`, `not that of a GeoJSON geometry`},
		{`{"type":"Point","coordinates":[1,null]}`, `a position of the geometry`},
		{`{"op":"like","args":["a","a\\"]}`, `ends in a backslash`},
		{"S_WITHIN(geometry, LINESTRING(" + strings.Repeat("0 0, 9 9, 9 0, 0 9, ", 99) + "0 0))", `cross each other`},
		{nots, `limit of 50 levels`},
		{strings.Repeat("NOT ", 9000) + "TRUE", `limit of 50 levels`},
		{strings.Repeat("(", 9000), `limit of 50 levels`},
		{strings.Repeat("GEOMETRYCOLLECTION(", 900), `limit of 50 levels`},
		{strings.Repeat("n = 1 OR ", 501) + "TRUE", `limit of 500 operations`},
		{strings.Repeat("n + ", 9000) + "1 = 1", `limit of 500 operations`},
		{strings.Repeat(" ", MaxSize) + "TRUE", `limit of 65536 bytes`},
	} {
		tree, err := parseEither(c[0])
		if err == nil {
			_, err = Compile(t.Context(), tree, sample.kinds)
		}
		if err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func FuzzFilter(f *testing.F) {
	for _, c := range evaluations {
		f.Add(c[0])
	}
	f.Add(`{"op":"s_crosses","args":[{"property":"geometry"},{"type":"LineString","coordinates":[[0,90],[180,1]]}]}`)
	f.Fuzz(func(t *testing.T, source string) {
		tree, err := parseEither(source)
		if err != nil {
			return
		}
		if compiled, err := Compile(t.Context(), tree, sample.kinds); err == nil {
			sample.find(compiled)
		}
	})
}
