package side

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

var background = context.Background()

// product is on the volume V1, which also holds DATA/B.LBL.
func product(path, id string) Product {
	return Product{
		Paths: []string{path}, ID: id,
		IsOn:   func(volume string) bool { return volume == "V1" },
		Exists: func(other string) bool { return other == path || other == "DATA/B.LBL" },
	}
}

func load(t *testing.T, name, text string) *Set {
	table, err := OpenCSV(name, strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	set, _ := Load(background, []*Table{table}, func(f diag.Finding) { t.Error(f) })
	return set
}

func TestWhichRowIsJoined(t *testing.T) {
	for _, c := range []struct {
		rows string // path, id and volume
		want string // the lines joined, from 2
	}{
		{"DATA/A.LBL,,", "[2]"},
		{"data/a.img,,", "[2]"},
		{"A.IMG,,", "[2]"},
		{"V1/DATA/A.LBL,,V1", "[2]"},
		{"DATA/A.LBL,,V2", "[]"},
		{"OTHER/A.LBL,,", "[]"},
		{"OTHER/A.LBL,A,", "[2]"},
		{",a,", "[2]"},
		{"DATA/B.LBL,A,", "[]"},
		{"DATA/A.JP2,Z,", "[]"},
		{"A.LBL,Z,", "[]"},
		{"DATA/A.LBL,Z,", "[2]"},
		{",A,\nDATA/A.IMG,,\nDATA/A.LBL,,", "[4]"},
		{"DATA/A.LBL,Z,\nDATA/A.LBL,A,", "[3]"},
		{",A,\n,A,", "[2]"},
		{strings.Repeat("X/Y/A.LBL,,\n", 300) + "DATA/A.IMG,,", "[302]"},
	} {
		rows, err := load(t, "t.csv", "FILE,ID,VOLUME_ID\n"+c.rows).NewJoin().Rows(product("DATA/A.LBL", "A"))
		lines := []int{}
		for _, row := range rows {
			lines = append(lines, row.Line)
		}
		if got := fmt.Sprint(lines); got != c.want || err != nil {
			t.Errorf("%.60q: got %s, %v; want %s", c.rows, got, err, c.want)
		}
	}
}

func TestWhatDidNotMeetIsCounted(t *testing.T) {
	set := load(t, "t.csv", "ID,X\nA,1\nZ,2\nA,3\nY,4\n")
	join := set.NewJoin()
	for _, id := range []string{"A", "C"} {
		rows, _ := join.Rows(product(id+".LBL", id))
		join.Count(rows)
	}
	var got []string
	report := func(f diag.Finding) { got = append(got, fmt.Sprintf("%d: %s", f.Line, f.Message)) }
	join.ReportLacking(report)
	set.ReportUnused(join.Use, report)
	want := `0: the table has no row for 1 of the volume's 2 products
3: no product was found for 2 of the table's 4 rows; this is the first
4: an earlier row is used in place of 1 of the table's 4 rows; this is the first`
	if strings.Join(got, "\n") != want {
		t.Errorf("got %q", got)
	}
}

func TestASummaryHasARowForEachBody(t *testing.T) {
	rows, _ := load(t, "x_summary.csv", "ID,TARGET_NAME\nA,IO\nA,EUROPA\nA,Io\n").NewJoin().Rows(product("A.LBL", "A"))
	if len(rows) != 2 || rows[0].Subject() != "IO" || rows[1].Subject() != "EUROPA" {
		t.Errorf("got %v", rows)
	}
}

func TestOnlyABodyIsTheSubjectOfASummary(t *testing.T) {
	for _, c := range [][3]string{ // the table's name, a column whose cell is IO, and the body
		{"go_0018_jupiter_summary.tab", "X", "JUPITER"},
		{"go_0018_moon_summary.tab", "TARGET_NAME", "IO"},
		{"body_summary.tab", "BODY_NAME", "IO"},
		{"geometry_summary.tab", "X", ""},
		{"summary.tab", "X", ""},
		{"v1_rings_summary.tab", "TARGET_NAME", ""},
		{"v1_sky_summary.tab", "X", ""},
	} {
		set := load(t, "t.csv", "ID,"+c[1]+"\nA,IO\n")
		table := set.Tables()[0]
		table.subject = subjectOf(c[0], table.Columns)
		rows, _ := set.NewJoin().Rows(product("A.LBL", "A"))
		if got := rows[0].Subject(); got != c[2] {
			t.Errorf("%s with %s is about %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
