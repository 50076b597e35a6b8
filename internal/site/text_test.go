package site

import (
	"fmt"
	"html/template"
	"regexp"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

var testLinker = linker{page: "site/products/ab/x.html", source: "items/x.json"}

func TestResolve(t *testing.T) {
	for ref, want := range map[string]template.URL{
		"a.png":                      "../../../items/a.png",
		"../../a%20b/c%23.img":       "../../../../a%20b/c%23.img",
		"a.pdf?v=1#page=2":           "../../../items/a.pdf?v=1#page=2",
		"./javascript:x":             "../../../items/javascript%3Ax",
		"/archive/a.img":             "/archive/a.img",
		`/\example.org/a`:            "/%5Cexample.org/a",
		"HTTPS://example.org/a b":    "https://example.org/a%20b",
		"http://example.org/?a=1":    "http://example.org/?a=1",
		"ftp://example.org/a":        "ftp://example.org/a",
		"javascript:alert(1)":        "",
		"JaVaScRiPt://example.org/x": "",
		" javascript:alert(1)":       "",
		"java\tscript:alert(1)":      "",
		"data:image/png;base64,AA":   "",
		"file:///etc/hosts":          "",
		"s3://bucket/a":              "",
		"//example.org/a":            "",
		"///example.org/a":           "",
		"http:a":                     "",
		"":                           "",
	} {
		if got := testLinker.resolve(ref); got != want {
			t.Errorf("%q: got %q, want %q", ref, got, want)
		}
	}
}

func TestProse(t *testing.T) {
	for markdown, want := range map[string]string{
		`A\_B \*c\* \<d\> R\&D`:                "<p>A_B *c* &lt;d&gt; R&amp;D</p>",
		"## Title":                             "<h3>Title</h3>",
		"    a <b>":                            "<pre><code>a &lt;b&gt;\n</code></pre>",
		"<script>x</script>":                   "<p>&lt;script&gt;x&lt;/script&gt;</p>",
		"a <KM/PIXEL> <b>":                     "<p>a &lt;KM/PIXEL&gt; &lt;b&gt;</p>",
		"[a *b*](doc.txt)":                     `<p><a href="../../../items/doc.txt">a <em>b</em></a></p>`,
		"<https://example.org>":                `<p><a href="https://example.org">https://example.org</a></p>`,
		"![map](https://example.org/m.png)":    `<p><a href="https://example.org/m.png">map</a></p>`,
		"[a](javascript&#58;x) <javascript:y>": "<p>a javascript:y</p>",
		"![a](data:image/png;base64,AA) b":     "<p>a b</p>",
		"[a][r]\n\n[r]: vbscript:x":            "<p>a</p>",
		"[a](https://example.org/?a=1&copy=2)": `<p><a href="https://example.org/?a=1&amp;copy=2">a</a></p>`,
	} {
		if got := strings.TrimSpace(string(testLinker.prose(markdown))); got != want {
			t.Errorf("%q: got %q, want %q", markdown, got, want)
		}
	}
	if got := opening(testLinker.prose("# T\n\nFrom X:\n\nA *b*\n\\<c>.\n\nMore.")); got != "From X: A b <c>." {
		t.Errorf("opening: got %q", got)
	}
}

func TestPageNamesAreSafeAndDistinct(t *testing.T) {
	safe := regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]{0,59}-[0-9a-f]{10}$`)
	seen := map[string]bool{}
	for _, id := range []string{
		"a", "A", "", ".", "..", "../../x", `a\b`, "CON", "con.txt", "é", "è", "a?b#c", strings.Repeat("x", 999),
		strings.Repeat("x", 1000),
	} {
		name := sitefile.Slug(id, id)
		if !safe.MatchString(name) || seen[name] {
			t.Errorf("%q gives %q", id, name)
		}
		seen[name] = true
	}
}

func TestPager(t *testing.T) {
	for _, c := range []struct {
		number, pages int
		want          string
	}{
		{1, 2, "[1] 2"},
		{1, 5, "[1] 2 3 4 5"},
		{1, 6, "[1] 2 3 … 6"},
		{5, 9, "1 2 3 4 [5] 6 7 8 9"},
		{50, 2084, "1 … 48 49 [50] 51 52 … 2084"},
		{2084, 2084, "1 … 2082 2083 [2084]"},
	} {
		p := newPager(c.number, c.pages, func(n int) template.URL { return template.URL(fmt.Sprint(n)) })
		var steps []string
		for _, s := range p.Steps {
			switch {
			case s.URL != "":
				steps = append(steps, string(s.URL))
			case s.Number > 0:
				steps = append(steps, fmt.Sprintf("[%d]", s.Number))
			default:
				steps = append(steps, "…")
			}
		}
		got := strings.Join(steps, " ")
		if got != c.want || (p.Previous == "") != (c.number == 1) || (p.Next == "") != (c.number == c.pages) {
			t.Errorf("page %d of %d: got %q between %q and %q, want %q", c.number, c.pages, got, p.Previous, p.Next,
				c.want)
		}
	}
}

func TestByteSize(t *testing.T) {
	for size, want := range map[float64]string{
		0: "0 B", 999: "999 B", 1000: "1.0 kB", 999_990: "1.0 MB", 3.21e9: "3.2 GB", 2e15: "2000.0 TB",
	} {
		if got := byteSize(size); got != want {
			t.Errorf("%g: got %q, want %q", size, got, want)
		}
	}
}
