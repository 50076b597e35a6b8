package query

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// properties is a table of one product, with loose columns alone.
type properties map[string]any

type table struct {
	filter.Table
	properties
}

func (p table) LooseColumn(name string) *filter.Column {
	return &filter.Column{Values: []filter.Value{filter.ValueOf(p.properties[name])}, Codes: []uint16{0}}
}

var item = properties{
	"n": 2.0, "name": "Phobos", "list": []any{"MARS", "DEIMOS"}, "digits": "007", "flag": true,
	"when": "2005-02-26T14:36:19.5Z", "ssys:class": "it's", "other": 3.0,
	"start_time": "2021-07-01T12:00:00Z", "pds3:own_time": "2021-182T12:00:00", "version": "1.2.3",
}

func evaluate(text string) string {
	condition, _, err := parseExpression(Kinds{"when": filter.Time.Set()}, text)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(condition.Bind(table{properties: item})(0))
}

func TestExpressions(t *testing.T) {
	for _, tc := range [][2]string{
		{"n == 2 AND N != 3 and n<3 and n<=2 and n>-1.5 and n>=2e0 and 1 < n and n < other", "true"},
		{"n < 2 or n > 2 or n != 2", "false"},
		{"n < 10 and n < '10' and digits == 7 and digits != '7'", "true"},
		{`name == "PHOBOS" and name > 'deimos' and ssys:class == 'IT\'S' and flag == True`, "true"},
		{"name == 2 or name < 2 or name > 2", "false"},
		{"list == 'deimos' and list != 'moon'", "true"},
		{"list != 'mars'", "false"},
		{"absent == 1 or absent != 1 or absent like '%' or absent not like 'x'", "false"},
		{"not absent == 1", "true"},
		{"when > '2005-02-26T14:36:19Z' and when == '2005-057T14:36:19.500' and when < '2005-03'", "true"},
		{"when == 2005 and when > 2004 and 2006 > when and not when > 2005", "true"},
		{"name LIKE 'p_o%' and name like '%O%S' and list like 'D%' and n like '2' and name not like 'P'", "true"},
		{"name like 'p_' or name like 'p*' or name like '%x%'", "false"},

		// Each of these changes with any other order of binding.
		{"not n == 2 and n == 3", "false"},
		{"n == 2 xor n == 2 and n == 3", "true"},
		{"n == 2 or n == 2 xor n == 2", "true"},
		{"n == 2 xor n == 2 or n == 2", "true"},
		{"(n == 2 or n == 2) xor n == 2", "false"},
		{"not not(n==2)", "true"},

		{"n", "at character 2: expected ==, !=, <, <=, >, >= or like, found the end"},
		{"n ==", "at character 5: expected a property, a number or a string in quotes, found the end"},
		{"n == and", `at character 6: expected a property, a number or a string in quotes, found "and"`},
		{"n > 2005-01-01", `at character 5: expected a property, a number or a string in quotes, found "2005-01-01"`},
		{"(n == 2", "at character 8: expected a closing parenthesis, found the end"},
		{"1 < n < 3", `at character 7: expected and, xor, or or the end, found "<"`},
		{"é == 'x", "at character 6: the string is not closed"},
		{"n like 2", `at character 8: expected a pattern in quotes, of at most 1000 bytes, found "2"`},
		{strings.Repeat("(", 32) + "n==2" + strings.Repeat(")", 32), "true"},
		{strings.Repeat("(", 9999), "at character 34: nested more than 32 deep"},
		{strings.Repeat("not ", 9999), "at character 133: nested more than 32 deep"},
		{strings.Repeat("n==1 or ", 201), "at character 1601: more than 200 comparisons"},
	} {
		if got := evaluate(tc[0]); got != tc[1] {
			t.Errorf("%.80s\n got %s\nwant %s", tc[0], got, tc[1])
		}
	}
}

func TestADateIsReadOrRefused(t *testing.T) {
	// Each of these properties is noon on 1 July 2021, in the table of fields or outside it.
	for _, name := range []string{"start_time", "own_time"} {
		for _, condition := range []string{
			"@ > '2021-7-1' and @ < '2021-7-2' and @ < '2021-10-1' and '2021-7-2' > @ and @ >= ' 2021-7 '",
			"@ > '2021-7-1 11:59' and @ < '2021-7-1T12:01Z' and @ < '2021-07-01T11:30-01:00' and @ > '2021-182'",
			"@ == '2021-7-1' and @ == '2021-07' and @ <= '2021-07-01' and '2021-07-01' >= @ and @ != '2021-07-02'",
			"not (@ != '2021-07-01' or @ < '2021-7-1' or @ <= '2021-6-30' or @ == '2021-07-01T11' or @ >= '2021-8')",
		} {
			text := strings.ReplaceAll(condition, "@", name)
			if got := evaluate(text); got != "true" {
				t.Errorf("%s: %s", text, got)
			}
		}
		for _, date := range []string{
			"07/01/2021", "7/1/21", "01-07-2021", "1.7.2021", "2021/07/01", "2021.07.01", "07/2021", "1 July 2021",
			"July 1, 2021", "01-JUL-2021", "2021-02-30", "2021-13-01", "2021-366", "2021-07-01T25:00", "2021-07-01 1pm",
		} {
			for _, form := range []string{"%s < '%s'", "%s == '%s'", "'%[2]s' <= %[1]s"} {
				text := fmt.Sprintf(form, name, date)
				if got := evaluate(text); !strings.Contains(got, "is not a time of the form") {
					t.Errorf("%s: %s", text, got)
				}
			}
		}
	}
	for _, tc := range [][2]string{
		{"start_time == '2021' and start_time <= '2021' and start_time == 2021", "true"},
		{"start_time like '2021-07-%' and start_time like '%T12:%' and version == '1.2.3'", "true"},
		{"version > '1.1.9'", "true"},
		{"when > 'yesterday'", `at character 8: "yesterday" is not a time`},
		{"start_time > ''", `at character 14: "" is not a time`},
		{"start_time > '20210701'", `at character 14: "20210701" is not a time`},
		{"start_time < 20210701", "at character 14: start_time is a time: give a year, or a date in quotes"},
		{"2021.5 < start_time", "at character 1: start_time is a time"},
		{"start_time like '2021-7-%'", "at character 17: expected a pattern for times"},
		{"start_time like '2021-07-01'", "at character 17: expected a pattern for times"},
		{"start_time like '%/2021'", "at character 17: expected a pattern for times"},
	} {
		if got := evaluate(tc[0]); !strings.HasPrefix(got, tc[1]) {
			t.Errorf("%s\n got %s\nwant %s", tc[0], got, tc[1])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("QUERY=not (n <= 2 xor name like 'a_')&LONGITUDE=350/10,-5/&LATITUDE=/3")
	f.Add("START_TIME=2005-057T01:02:03.5Z/2006&TARGET_NAME=a*,b&PAGE_SIZE=3")
	f.Fuzz(func(t *testing.T, text string) {
		evaluate(text)
		form, _ := url.ParseQuery("RESOURCE_CLASS=PRODUCT&" + text)
		r, err := Parse(Normalize(form), nil)
		if err != nil {
			return
		}
		var boxes []orb.Bound
		for _, member := range r.Filter {
			if regions, ok := member.(*filter.Regions); ok {
				boxes = regions.Boxes
			}
		}
		for _, b := range boxes {
			if b.IsEmpty() || b.Left() < -180 || b.Right() > 180 || b.Bottom() < -90 || b.Top() > 90 {
				t.Errorf("%q gives the region %v", text, b)
			}
		}
	})
}
