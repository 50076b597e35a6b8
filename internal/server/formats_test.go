package server

import (
	"fmt"
	"net/url"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestFormats(t *testing.T) {
	c := startArchive(t)
	for _, tc := range []struct {
		query  string
		status int
		parts  []string
	}{
		{dataSets + "DATA_SET_ID=" + apollo + "&RETURN_TYPE=XML", 200, []string{`<int name="status">0</int><int name="QTime">`,
			`<lst name="params"><str name="DATA_SET_ID">` + apollo, `<result name="response" numFound="1" start="0" maxScore=`,
			`<doc><arr name="data_set_id"><str>` + apollo, `<arr name="start_time"><date>1969-11-19T18:42:13.000Z</date></arr>`}},
		{products + "RETURN_TYPE=xml&PAGE_SIZE=1&PAGE_NUMBER=5", 200, []string{`numFound="9" start="4"`, `<arr name="target_name"><str>MARS</str><str>DEIMOS</str></arr>`}},
		{products + "RETURN_TYPE=XML&LIMIT=1", 400, []string{`<int name="status">400</int>`, `<str name="QUERY_STATUS">ERROR 606</str>`, `<str name="msg">9 records`}},
		{"RESOURCE_CLASS=MAP_PROJECTED&RETURN_TYPE=CSV&PRODUCT_ID=spot", 200, []string{"PRODUCT_ID,DATA_SET_ID,", "\r\n" + `"'=1+1 <b>&""[x]'",`, ",POINT(-9.9:-45),-9.9,-45,"}},
		{products + "RETURN_TYPE=CSV&LIMIT=1", 400, []string{"QUERY_STATUS,MESSAGE\r\nERROR 606,"}},
		{products + "RETURN_TYPE=HTML&PAGE_SIZE=1", 200, []string{`<img src="` + c.URL + `/archive/DATA/h1%20small.jpg"`, `rel="next" href="?PAGE_NUMBER=2&amp;PAGE_SIZE=1&amp;`}},
		{"RETURN_TYPE=HTML", 200, []string{"<form ", `name="TARGET_NAME"`}},
		{products + "RETURN_TYPE=HTML&LIMIT=1", 400, []string{"<strong>ERROR 606</strong> 9 records"}},
		{products + "LIMIT=1", 200, []string{`value="ERROR 606"`}},
	} {
		r := c.metadata(tc.query)
		for _, part := range tc.parts {
			if r.StatusCode != tc.status || !strings.Contains(r.body, part) {
				t.Errorf("%s: want %d and %s, got %d\n%s", tc.query, tc.status, part, r.StatusCode, r.body)
			}
		}
	}
}

func TestTextNeverBecomesMarkup(t *testing.T) {
	c := startArchive(t)
	text := url.QueryEscape(`"><b>`)
	for _, format := range []string{"VOTABLE", "XML", "HTML"} {
		for _, query := range []string{"PRODUCT_ID=spot", text + "=" + text, "START_TIME=" + text, "PAGE_SIZE=1&TARGET_NAME=*," + text} {
			if body := strings.ToLower(c.metadata(products + "RETURN_TYPE=" + format + "&" + query).body); strings.Contains(body, "<b>") || strings.Contains(body, "<archive>") {
				t.Errorf("%s %s:\n%s", format, query, body)
			}
		}
	}
}

// everyKind pairs each kind of answer with its status and number of rows.
var everyKind = [][2]string{
	{"", "OK 28"},
	{dataSets, "OK 6"},
	{products, "OK 9"},
	{"RESOURCE_CLASS=MAP_PROJECTED&PAGE_SIZE=4", "OK 4"},
	{"RESOURCE_CLASS=PRODUCT_METADATA&PRODUCT_ID=spot", "OK 8"},
	{products + "COLOUR=RED", "OK 0"},
	{products + "LIMIT=1", "ERROR 606 0"},
}

func saveEveryKind(t *testing.T, format string) (files []string) {
	c, dir := startArchive(t), t.TempDir()
	for i, kind := range everyKind {
		files = append(files, filepath.Join(dir, fmt.Sprint(i, ".", format)))
		writeFile(t, files[i], c.metadata(kind[0]+"&RETURN_TYPE="+format).body)
	}
	return files
}

func TestAstropyReadsEveryKindOfAnswer(t *testing.T) {
	t.Parallel()
	args := []string{"-c", `
import sys, xml.etree.ElementTree as tree
from astropy.io import ascii, votable
for name in sys.argv[1:]:
    if name.endswith("VOTABLE"):
        document = votable.parse(name, verify="exception")
        print(*[i.value for i in document.resources[0].infos if i.name == "QUERY_STATUS"], len(document.get_first_table().to_table()))
    elif name.endswith("XML"):
        root = tree.parse(name)
        print(root.findtext("lst/str[@name='QUERY_STATUS']"), len(root.findall("result/doc")))
    else:
        table = ascii.read(name, format="csv")
        print(*((table["QUERY_STATUS"][0], 0) if "QUERY_STATUS" in table.colnames else ("OK", len(table))))
`}
	want := ""
	for _, format := range []string{"VOTABLE", "XML", "CSV"} {
		args = append(args, saveEveryKind(t, format)...)
		for _, kind := range everyKind {
			want += kind[1] + "\n"
		}
	}
	if got := testenv.Python(t, args...); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestVotlintFindsNothing(t *testing.T) {
	t.Parallel()
	stilts := testenv.Program(t, "stilts")
	for i, file := range saveEveryKind(t, "VOTABLE") {
		if out, err := exec.Command(stilts, "votlint", file).CombinedOutput(); err != nil || len(out) > 0 {
			t.Errorf("%s: %v\n%s", everyKind[i][0], err, out)
		}
	}
}
