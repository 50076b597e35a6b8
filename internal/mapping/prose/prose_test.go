package prose

import (
	"html"
	"io/fs"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/pds3"
)

func TestMarkdown(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", ""},
		{"one line\r\n   wrapped here  \r\n", "one line wrapped here"},
		{"a near-\n  circular orbit -\n  or not", "a near-circular orbit - or not"},
		{"first\n\n\n  second", "first\n\nsecond"},
		{"\n  Overview\n  ========\n    Text.\n\n  Detail\n  ------\n    More.", "## Overview\n\nText.\n\n### Detail\n\nMore."},
		{"Steps:\n  - one\n    more\n  - two", "Steps:\n\n- one more\n\n- two"},
		{"1) one\n2) two", "1. one\n\n2. two"},
		{"from 1\n- 5 km", "from 1 - 5 km"},
		{"  X - the first axis\n    of the frame.\n  Y - the second.", "X - the first axis of the frame.\n\nY - the second."},
		{"  Band    nm\n  RED     650\n  BLUE    440", "```\nBand    nm\nRED     650\nBLUE    440\n```"},
		{"CENTER : SUN\nEPOCH : 1950", "```\nCENTER : SUN\nEPOCH : 1950\n```"},
		{"a    <b>\n```    c", "a \\<b\\>  \n\\`\\`\\` c"},
		{`line one\n` + "\n" + `line two`, "line one line two"},
		{"<script>alert(1)</script>", `\<script\>alert(1)\</script\>`},
		{"[a](javascript:x) ![b](c) *d* _e_ `f`", "\\[a\\](javascript:x) !\\[b\\](c) \\*d\\* \\_e\\_ \\`f\\`"},
		{"DATA_SET_ID of R&D, &lt;", `DATA_SET_ID of R&D, \&lt;`},
		{"# no heading", `\# no heading`},
		{"1999. A year", `1999\. A year`},
	} {
		if got := Markdown(c.text); got != c.want {
			t.Errorf("Markdown(%q) = %q, want %q", c.text, got, c.want)
		}
	}
}

func TestRedact(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"ask J.Doe@lab.example.org.", "ask " + noMail + "."},
		{"doe (at) example.org", noMail},
		{"(555) 010-1234 or 555-010-1234 or 555.010.1234", noPhone + " or " + noPhone + " or " + noPhone},
		{"call +33 1 23 45 67 89 now", "call " + noPhone + " now"},
		{"+49 (0)30 12345-678", noPhone},
		{"Phone: 0123456789, FAX 010-1234", "Phone: " + noPhone + ", FAX " + noPhone},
	} {
		if got := redact(c.text); got != c.want {
			t.Errorf("redact(%q) = %q, want %q", c.text, got, c.want)
		}
	}
	for _, text := range []string{
		"2005-08-12T15:40:21.549", "doi:10.1016/0019-1035(89)90001-1", "pp. 1403-1431, 2014", "5 nm @ 650 nm", "10 bits@2.5 MHz",
		"clock 1/0123456789.123", "+12.345 67.890 1234.5", "ID-123-456-7890", "offsets 100 200 3000", "telemetry 1234567",
	} {
		if got := redact(text); got != text {
			t.Errorf("redact(%q) = %q", text, got)
		}
	}
}

func TestRepeats(t *testing.T) {
	const text = "## Overview\n\nThese are all the kernels of the rover, which can be read with the toolkit.\n\n" +
		"They hold the geometry that the science data need to be of full value. More follows."
	for part, want := range map[string]bool{
		"":       true,
		"rover":  true,
		"Comets": false,
		"read with the toolkit. They hold the geometry": true,
		"These are the kernels of the rover, which can be read with the toolkit. They hold the geometry that the science data need to be of full value.": true,
		"These are all the pictures that the lander took on its way down.":                                                                               false,
	} {
		if Repeats(text, part) != want {
			t.Errorf("Repeats(%q) is not %v", part, want)
		}
	}
}

var layoutTags = regexp.MustCompile(`</?(p|h2|h3|ul|ol|li|pre|code)>|<ol start="\d+">|<br>`)

// checkRendering has goldmark render a text. It must find no markup but the
// layout's own, and show each letter and each mark that could have opened any.
func checkRendering(t *testing.T, source string) {
	t.Helper()
	var page strings.Builder
	markdown := Markdown(source)
	if err := goldmark.Convert([]byte(markdown), &page); err != nil {
		t.Fatal(err)
	}
	shown := layoutTags.ReplaceAllString(page.String(), "")
	telling := func(r rune) rune {
		if unicode.IsLetter(r) || strings.ContainsRune("[]<>#`&!|\\", r) {
			return r
		}
		return -1
	}
	want := strings.Map(telling, strings.Join(splitLines(redact(source)), ""))
	if strings.Contains(shown, "<") || strings.Map(telling, html.UnescapeString(shown)) != want {
		t.Fatalf("%.500q became %.500q, and renders as %.500q", source, markdown, page.String())
	}
}

func TestSourceTextIsNeverMarkup(t *testing.T) {
	pieces := strings.Split("a|b1|é| |  |    |\n|\n\n|\n"+
		"  |\t|*|**|_|__|`|```|~~~|[|]|(|)|](|]: x|!|<|>|<b>|<http://x>|&amp;|&#35;"+
		"|\\|#|-|--|---|===|+|1.|2)|:|\r|\u00a0", "|")
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var text strings.Builder
		for range 1 + random.IntN(20) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		checkRendering(t, text.String())
	}
}

func TestRealCatalogFiles(t *testing.T) {
	corpus := os.DirFS(testenv.Shared(t, "corpus"))
	contact := regexp.MustCompile(`\w@\w+\.[a-z]{2}|\b\d{3}\)?[ -]\d{3}-\d{4}\b|(?i:phone|fax|tel)\W+\d{3}`)
	texts := 0
	var visit func(name string, object *pds3.Object)
	visit = func(name string, object *pds3.Object) {
		for _, s := range object.Statements {
			if strings.HasSuffix(s.Key, "_DESC") || strings.HasSuffix(s.Key, "_TEXT") ||
				strings.HasSuffix(s.Key, "_NOTE") {
				texts++
				checkRendering(t, s.Value.Raw)
				if left := contact.FindString(Markdown(s.Value.Raw)); left != "" {
					t.Errorf("%s: %s keeps %q", name, s.Key, left)
				}
			}
		}
		for _, child := range object.Objects {
			visit(name, child)
		}
	}
	err := fs.WalkDir(corpus, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(strings.ToLower(name), ".cat") {
			return err
		}
		text, err := fs.ReadFile(corpus, name)
		if label, err := pds3.ReadLabel(strings.NewReader(string(text)), name); err == nil {
			visit(name, &label.Object)
		}
		return err
	})
	if err != nil || texts < 100 {
		t.Errorf("%d texts: %v", texts, err)
	}
}
