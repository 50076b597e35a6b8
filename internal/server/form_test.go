package server

import (
	"encoding/csv"
	"fmt"
	"html"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
	"github.com/pds3stac/pds3stac/stac"
)

const (
	formPath = "/pdap/metadata?RETURN_TYPE=HTML"
	webPage  = "FORM=1&RETURN_TYPE=HTML&"
)

var tag = regexp.MustCompile(`(?s)<details><summary>All fields.*?</details>|<[^>]*>`)

// shown returns the words of some HTML, without those that a result keeps folded away.
func shown(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tag.ReplaceAllString(markup, " "))), " ")
}

func (r reply) shows(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(shown(r.body), phrase) {
			t.Errorf("%s does not show %q:\n%s", r.Request.URL, phrase, shown(r.body))
		}
	}
}

// follow gets where the first link that has a text leads.
func (c client) follow(from reply, text string) reply {
	c.Helper()
	for _, link := range regexp.MustCompile(`(?s)<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>`).FindAllStringSubmatch(from.body, -1) {
		if strings.HasPrefix(shown(link[2]), text) {
			target, err := from.Request.URL.Parse(html.UnescapeString(link[1]))
			must(c, err)
			return c.get(target.String())
		}
	}
	c.Fatalf("%s has no link %q", from.Request.URL, text)
	return reply{}
}

func (c client) csvColumn(r reply, name string) (cells []string) {
	c.Helper()
	rows, err := csv.NewReader(strings.NewReader(r.body)).ReadAll()
	must(c, err)
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], name)])
	}
	return cells
}

func TestTheRootAndTheFormLeadToEachOther(t *testing.T) {
	dir := filepath.Join(archive(t), "stac")
	c := start(t, Options{Dir: dir})
	root := c.get("/")
	root.shows(t, "Test <archive>", "9 products in 6 data sets", "STAC API")
	api := c.follow(root, "STAC API")
	c.follow(api, "/stac").shows(t, "conformsTo")
	c.follow(api, "PDAP form").shows(t, "Period from")
	if c.follow(api, "Test <archive>").body != root.body {
		t.Error("the API's page does not lead to the root")
	}
	for _, page := range []reply{root, api} {
		if strings.Contains(page.body, sitefile.Search) {
			t.Errorf("a page leads to the search of a site that is not there:\n%s", page.body)
		}
	}
	c.follow(root, "Data sets").shows(t, "6 data sets")
	c.follow(root, "Search form").shows(t, "Period from")
	for _, form := range []string{formPath, "/pdap?RETURN_TYPE=HTML", "/pdap/metadata/?RETURN_TYPE=HTML"} {
		if got := c.follow(c.get(form), "Test <archive>").body; got != root.body {
			t.Errorf("%s does not lead to the root", form)
		}
	}
	c.do("GET", "/pdap", "", "Accept", "text/html,application/xhtml+xml,*/*;q=0.8").shows(t, "Search the catalogue")
	if r := c.do("GET", "/pdap", "", "Accept", "text/html, image/gif, */*; q=.2"); c.parse(r).outcome() != "" {
		t.Errorf("a Java program gets %s", r.body)
	}

	// The bar of today's site, and that of the releases whose pages had no place for links.
	for _, bar := range []string{`<script src="site/served.js"></script><header class="bar"><div><nav></nav></div></header>`,
		`<header class="bar"><div></div></header>`} {
		writeFile(t, filepath.Join(dir, "index.html"), bar)
		c.follow(c.get("/"), "PDAP form").shows(t, "Search the catalogue")
	}
	if r := c.get("/site/served.js"); r.body != sitefile.Served || !strings.Contains(r.Header.Get("Content-Type"), "javascript") {
		t.Errorf("the script that links a site's pages to the form: %v %s", r.Header, r.body)
	}
}

func TestAResultLeadsToItsPage(t *testing.T) {
	dir := filepath.Join(archive(t), "stac")
	c := start(t, Options{Dir: dir})
	results := func() reply { return c.metadata(webPage + products + "PRODUCT_ID=h2") }
	c.follow(results(), "h2").shows(t, "pds3:orbit_number LONG 2")
	c.follow(results(), hrsc).shows(t, "3 products")

	const collection = "mex-m-hrsc-3-rdr-v2.0"
	writeFile(t, filepath.Join(dir, sitefile.Product(collection+"/h2.json")), "the product's page")
	writeFile(t, filepath.Join(dir, sitefile.Collection(collection, collection+"/collection.json")), "the collection's page")
	c.follow(results(), "h2").shows(t, "the product's page")
	c.follow(results(), hrsc).shows(t, "the collection's page")
}

func TestTheFormSavesAllRows(t *testing.T) {
	dir := t.TempDir()
	writeCatalog(t, dir, set{id: "D", count: 230, item: func(i int) stac.Item {
		return product(fmt.Sprint("p", i), "2005-01-01T00:00:00Z", "", nil)
	}})
	c := start(t, Options{Dir: dir})
	first := c.metadata(webPage + products)
	first.shows(t, "1 to 100 of 230")
	second := c.follow(first, "Next page")
	c.follow(second, "Next page").shows(t, "201 to 230 of 230")
	for _, r := range []reply{c.follow(second, "CSV"), c.metadata(products + "FORM=1&RETURN_TYPE=CSV&PAGE_SIZE=100")} {
		if n := len(c.csvColumn(r, "URN")); n != 230 {
			t.Errorf("%s has %d rows", r.Request.URL, n)
		}
	}
	if n := len(c.csvColumn(c.metadata(products+"RETURN_TYPE=CSV&PAGE_SIZE=100"), "URN")); n != 100 {
		t.Errorf("a program's page has %d rows", n)
	}
	c.metadata(products+"FORM=1&RETURN_TYPE=CSV&QUERY=orbit > 1").shows(t, `Warning: no item has the property "orbit"`)

	limited := start(t, Options{Dir: dir, Limit: 200})
	limited.metadata(products+"FORM=1&RETURN_TYPE=CSV").shows(t, "ERROR 605 230 records match", "Period from")
	limited.metadata(webPage+products).shows(t, "1 to 100 of 230", "narrow the search to at most 200")
}

func TestEachWrongFieldIsMarked(t *testing.T) {
	c := startArchive(t)
	typed := map[string]string{"LATITUDE": "10-20", "PERIOD_FROM": "07/01/2021", "QUERY": "a = 1", "WAVELENGTH": "1 um",
		"TARGET_NAME": "MARS", "LONGITUDE": "10/20"}
	form := url.Values{"RESOURCE_CLASS": {"PRODUCT"}}
	for name, value := range typed {
		form.Set(name, value)
	}
	target := "/pdap/metadata?" + form.Encode()
	for _, r := range []reply{
		c.get(target + "&RETURN_TYPE=HTML"), c.get(target + "&RETURN_TYPE=CSV&FORM=1"),
		c.get(target + "&RETURN_TYPE=VOTABLE&FORM=1"), c.do("GET", target+"&RETURN_TYPE=CSV", "", "Accept", "text/html"),
	} {
		r.shows(t, `"10-20" is not a number. Write a range as SOUTH/NORTH, such as 10/20`, "Write the year first")
		for name, value := range typed {
			input := regexp.MustCompile(`<input id="` + name + `"[^>]*>`).FindString(r.body)
			isWrong := name != "TARGET_NAME" && name != "LONGITUDE"
			if !strings.Contains(input, `value="`+value+`"`) || strings.Contains(input, "aria-invalid") != isWrong {
				t.Errorf("%s: %s", r.Request.URL, input)
			}
		}
		if r.StatusCode != 400 || r.Header.Get("Content-Disposition") != "" {
			t.Errorf("%s: %d %v", r.Request.URL, r.StatusCode, r.Header)
		}
	}
	if r := c.get(target + "&RETURN_TYPE=CSV"); !strings.HasPrefix(r.body, "QUERY_STATUS,MESSAGE\r\nERROR,") {
		t.Errorf("a program gets %s", r.body)
	}
}

func TestPeriods(t *testing.T) {
	c := startArchive(t)
	c.expect(products, [][2]string{
		{"PERIOD_FROM=2005-2-26&PERIOD_TO=2005-3-1", "h1 h2"},
		{"PERIOD_FROM=1997-03-05&PERIOD_TO=1997-03-06", "tsk"}, // which began before and ended after
		{"PERIOD_FROM=2012", "v2 t1"},
		{"PERIOD_TO=1976", "cap spot"},
		{"PERIOD_FROM=2006&PERIOD_TO=2005", "ERROR: PERIOD_TO: the period ends at 2005, before it starts at 2006"},
		{"PERIOD_FROM=2005/2006", `ERROR: PERIOD_FROM: "2005/2006" is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]`},
		{"QUERY=start_time < '1976-7-21'", "cap spot"},
		{"QUERY=datetime == '2005-2-26' or stop_time == '1997'", "h1 tsk"},
		{"QUERY=start_time > '07/01/2021'",
			`ERROR: QUERY: at character 14: "07/01/2021" is not a time of the form YYYY-MM-DDThh:mm:ss[.fff]`},
	})
	// VIMS spans 2005 without a product in it, and the clouds have no stop.
	c.expect(dataSets, [][2]string{{"PERIOD_FROM=2005&PERIOD_TO=2005", hrsc}, {"PERIOD_FROM=1976&PERIOD_TO=1976", clouds}})

	mistaken := c.metadata(webPage + products + "START_TIME=2005-01-01&STOP_TIME=2005-12-31")
	mistaken.shows(t, "0 products", "began between 2005-01-01 00:00:00 and 2005-01-01 23:59:59.999 UTC")
	c.follow(mistaken, "Search the period").shows(t, "2 products",
		"observed at some time between 2005-01-01 00:00:00 and 2005-12-31 23:59:59.999 UTC")
	c.metadata(webPage+products+"LONGITUDE=20/10&TARGET_NAME=mars,io&QUERY=datetime < '2021-7-1'").shows(t,
		"from 20° eastward to 10° (350° wide)", `target is "mars" or "io"`, "'2021-7-1' is 2021-07-01 00:00:00 UTC")
}

func TestStandInDatesAreMarked(t *testing.T) {
	dir := t.TempDir()
	dated := func(id, source string) stac.Item {
		return product(id, "2005-01-01T00:00:00Z", "", nil, "time_source", source)
	}
	writeCatalog(t, dir, newSet("MIXED", "", "", dated("seen", "index"), dated("released", "release_date")),
		newSet("OBSERVED", "", "", dated("stopped", "stop_time")))
	c := start(t, Options{Dir: dir})
	for class, want := range map[string][]string{
		products: {"", "stand-in: release_date", ""}, dataSets: {"includes stand-in dates", ""},
	} {
		if got := c.csvColumn(c.metadata(class+"RETURN_TYPE=CSV"), "TIME_NOTE"); !slices.Equal(got, want) {
			t.Errorf("%s: %q", class, got)
		}
		if page := strings.ToLower(shown(c.metadata(webPage + class).body)); strings.Count(page, "stand-in") != 1 {
			t.Errorf("%s: %s", class, page)
		}
	}
	c.metadata(webPage+products+"PRODUCT_ID=released").shows(t, "2005-01-01 00:00:00 Stand-in date: the release date")
}

func TestAbsentDataIsMarked(t *testing.T) {
	top := t.TempDir()
	for _, name := range []string{"A.IMG", "A.LBL", "A.JPG"} {
		writeFile(t, filepath.Join(top, name), name)
	}
	item := func(id string, hrefs ...string) stac.Item {
		return withFiles(product(id, "2005-01-01T00:00:00Z", "", nil), hrefs...)
	}
	writeCatalog(t, top, newSet("D", "", "",
		item("whole", "../A.IMG", "../A.LBL", "../A.JPG"), item("label", "../B.IMG", "../A.LBL", "../B.JPG"),
		item("far", "https://data.example/C.IMG")),
		newSet("E", "", "", item("none", "../B.IMG", "../B.LBL")))
	c := start(t, Options{Dir: top})
	for query, want := range map[string]string{
		products + "PRODUCT_ID=whole": "whole D 2005-01-01 00:00:00 Download",
		products + "PRODUCT_ID=far":   "No postcard far D 2005-01-01 00:00:00 Download",
		products + "PRODUCT_ID=label": "Postcard not on this server label D 2005-01-01 00:00:00 Label only Data not on this server",
		products + "PRODUCT_ID=none":  "No postcard none E 2005-01-01 00:00:00 Data not on this server",
		dataSets + "DATA_SET_ID=D":    "Name of D 3 products in D Download all 1 data file not on this server",
		dataSets + "DATA_SET_ID=E":    "No postcard Name of E 1 product in E Data not on this server",
	} {
		r := c.metadata(webPage + query)
		if got := shown(regexp.MustCompile(`(?s)<tbody>.*</tbody>`).FindString(r.body)); got != want {
			t.Errorf("%s\n got %s\nwant %s", query, got, want)
		}
		for _, address := range regexp.MustCompile(`(?:href|src)="(`+c.URL+`[^"]*)"`).FindAllStringSubmatch(r.body, -1) {
			if status := c.get(html.UnescapeString(address[1])).StatusCode; status >= 400 {
				t.Errorf("%s offers %s, which gives %d", query, address[1], status)
			}
		}
	}
}
