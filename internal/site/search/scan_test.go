package search_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/site"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/internal/testkit/testbrowser"
	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
)

// An answer is what the scripts find: a total, the ids from the fourth to the tenth, and then all ids.
type answer struct {
	Total     int
	Some, All []string
	Faults    []string
}

// ask answers searches with the site's scripts, which the page must have been given.
func ask(b *testbrowser.Browser, addresses ...string) (answers []answer) {
	b.T.Helper()
	list, _ := json.Marshal(addresses)
	text := b.Await(`(async () => {
		const answers = [];
		for (const address of ` + string(list) + `) {
			const query = engine.readQuery(new URLSearchParams(address));
			const results = await engine.find(query, {});
			const ids = async (from, to) => (await results.products(from, to, {})).map((product) => product.id);
			const { total } = results;
			answers.push({ total, some: await ids(3, 10), all: await ids(0, total), faults: [...query.faults.keys()] });
		}
		return JSON.stringify(answers);
	})().catch(String)`).(string)
	if err := json.Unmarshal([]byte(text), &answers); err != nil {
		b.T.Fatal(text)
	}
	return answers
}

func openEngine(b *testbrowser.Browser, dir string) {
	b.Visit(href.Dir(dir) + "index.html")
	b.Call("Runtime.evaluate", testbrowser.Object{"expression": search.Engine()})
}

// addressOf writes longitudes from -180, from 0 or westward, as chance has it.
func addressOf(r *rand.Rand, s testsearch.Search, sort string) string {
	values := url.Values{
		"collection": {s.Collection}, "body": {s.Target}, "mission": {s.Mission}, "instrument": {s.Instrument},
		"level": {s.Level}, "q": {s.Word}, "sort": {sort},
	}
	for key, limit := range map[string]time.Time{"from": s.From, "to": s.To} {
		if !limit.IsZero() {
			values.Set(key, limit.Format(time.RFC3339))
		}
	}
	for key, span := range map[string]*testsearch.Range{"resolution": s.Resolution, "incidence": s.Incidence} {
		if span != nil {
			values.Set(key, fmt.Sprint(span.Low, ",", span.High))
		}
	}
	if b := s.Box; b != nil {
		fromZero := func(longitude float64) string { return fmt.Sprint(math.Mod(longitude+360, 360)) }
		sides := testsearch.Pick(r, [2]string{fmt.Sprint(b.West), fmt.Sprint(b.East)},
			[2]string{fromZero(b.West), fromZero(b.East)}, [2]string{fmt.Sprint(b.West), fromZero(-b.East) + " W"})
		west, east := sides[0], sides[1]
		if b.West == b.East && b.South == b.North {
			values.Set("point", fmt.Sprint(east, ",", b.South))
		} else {
			values.Set("box", fmt.Sprintf("%s,%g,%s,%g", west, b.South, east, b.North))
		}
	}
	return values.Encode()
}

func lastIfAbsent(measure float64) float64 { return cmp.Or(measure, math.Inf(1)) }

// sampleOrders leave samples of equal rank in the order of their ids.
var sampleOrders = map[string]func(a, b testsearch.Sample) int{
	"id":     func(a, b testsearch.Sample) int { return 0 },
	"oldest": func(a, b testsearch.Sample) int { return a.Start.Compare(b.Start) },
	"newest": func(a, b testsearch.Sample) int { return b.Start.Compare(a.Start) },
	"resolution": func(a, b testsearch.Sample) int {
		return cmp.Compare(lastIfAbsent(a.Resolution), lastIfAbsent(b.Resolution))
	},
}

func scan(samples []testsearch.Sample, s testsearch.Search, sort string) []string {
	samples = slices.Clone(samples)
	if s.Box != nil && s.Target != "" { // a place on a body is not one on another body in the same picture
		samples = slices.DeleteFunc(samples, func(each testsearch.Sample) bool { return each.Targets[0] != s.Target })
	}
	slices.SortStableFunc(samples, sampleOrders[cmp.Or(sort, "id")])
	return testsearch.Scan(samples, s)
}

func agreesWithScan(t *testing.T, b *testbrowser.Browser) {
	search.UseSmallShards(t)
	r := rand.New(rand.NewPCG(19, 1))
	samples, dir := testsearch.Samples(r, 400), t.TempDir()
	for i := 0; i < len(samples); i += 25 {
		samples[i].Stop = samples[i].Start.AddDate(0, 0, 40) // long observations have shards of their own
	}
	testsearch.Write(t, dir, samples)
	_, err := site.Build(t.Context(), dir, site.Options{})
	must(t, err)

	var addresses []string
	var expected [][]string
	for i := range 400 {
		s, sort := testsearch.RandomSearch(r), testsearch.Pick(r, "", "", "id", "oldest", "newest", "resolution")
		if i%2 == 0 { // these are the searches that count shards without loading them
			s.Word, s.Resolution, s.Incidence = "", nil, nil
		}
		addresses, expected = append(addresses, addressOf(r, s, sort)), append(expected, scan(samples, s, sort))
	}
	openEngine(b, dir)
	for i, got := range ask(b, addresses...) {
		if some := got.All[min(3, len(got.All)):min(10, len(got.All))]; !slices.Equal(got.Some, some) {
			t.Errorf("%s: a page is %q, and that part of the whole %q", addresses[i], got.Some, some)
		}
		if strings.HasSuffix(addresses[i], "sort=") || strings.Contains(addresses[i], "sort=&") {
			slices.Sort(got.All)
		}
		if len(got.Faults) > 0 || got.Total != len(expected[i]) || !slices.Equal(got.All, expected[i]) {
			t.Fatalf("%s:\n got %+v\nwant %q", addresses[i], got, expected[i])
		}
	}
}

func readsAddresses(t *testing.T, b *testbrowser.Browser, dir string) {
	openEngine(b, dir)
	for address, want := range map[string]string{
		"q=TCNF.TAB":                           "TCNF.TAB MCTCNF.TAB",
		"q=tcnf.tab.img":                       "TCNF.TAB MCTCNF.TAB",
		"q=C4400436 B.IMQ":                     "V3",
		"q=DATA/NFR/TCNF.TAB":                  "TCNF.TAB MCTCNF.TAB",
		"q=https://a.example/b/F59.IMG":        "F59",
		"q=voyager":                            "MCTCNF.TAB TCNF.TAB V3",
		"q=oyager":                             "",
		`q="ctx", f59*`:                        "F59",
		"from=2020-04-30 12:00:00 UTC":         "F59",
		"from=2020-04-30T12:00:00%2B00:00":     "F59",
		"q=ctx f59":                            "F59",
		"catalog=outer.json&q=V3":              "V3",
		"catalog=outer.json&q=F00":             "",
		"body=mars&point=80 W,40 N":            "WEST",
		"body=Mars&point=280,40":               "WEST",
		"body=Phobos&point=-80,40":             "PHOBOS",
		"body=Mars&box=50W,0,70W,30&sort=id":   "WEST",
		"point=180,-40":                        "ACROSS",
		"point=185°E,40°S":                     "ACROSS",
		"point=0,-40":                          "",
		"point=77,90":                          "POLE",
		"box=,80,,90":                          "POLE",
		"box=,80,,90&observed=1":               "",
		"box=0,-45,360,-35":                    "ACROSS",
		"box=358,0,1.5,0&sort=id":              "F00 F01",
		"from=2020-4-30":                       "F59",
		"from=2020&to=2020-03-02":              "F00 F01",
		"from=2020-062&to=2020-062":            "F01",
		"from=2020&to=2020-03-01 11:59:59.999": "",
		"from=2020&to=2020-03-01T12":           "F00",
		"resolution=,42&sort=resolution":       "F59 F58",
		"phase=25,":                            "WEST",
		"phase=31,":                            "",
		"emission=0,0":                         "WEST",

		"from=07/01/2021":          "wrong from",
		"to=2021-02-01T00%2B01:00": "wrong to",
		"to=2021-02-29":            "wrong to",
		"to=2021-366":              "wrong to",
		"from=2021&to=2020":        "wrong to",
		"point=10-20,5":            "wrong point",
		"point=10,91":              "wrong point",
		"point=10,5,4":             "wrong point",
		"box=1,2,3":                "wrong box",
		"point=1,2&box=1,2,,":      "wrong box",
		"resolution=5,1":           "wrong resolution",
		"phase=0x10,":              "wrong phase",
		"sort=constructor":         "wrong sort",
		"page=0":                   "wrong page",
	} {
		answer := ask(b, address)[0]
		got := strings.Join(answer.All, " ")
		if len(answer.Faults) > 0 {
			got = "wrong " + strings.Join(answer.Faults, " ")
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", address, got, want)
		}
	}
}
