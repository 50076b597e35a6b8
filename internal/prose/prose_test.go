package prose

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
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
		if got := Redact(c.text); got != c.want {
			t.Errorf("Redact(%q) = %q, want %q", c.text, got, c.want)
		}
	}
	for _, text := range []string{
		"2005-08-12T15:40:21.549", "doi:10.1016/0019-1035(89)90001-1", "pp. 1403-1431, 2014", "5 nm @ 650 nm", "10 bits@2.5 MHz",
		"clock 1/0123456789.123", "+12.345 67.890 1234.5", "ID-123-456-7890", "offsets 100 200 3000", "telemetry 1234567",
	} {
		if got := Redact(text); got != text {
			t.Errorf("Redact(%q) = %q", text, got)
		}
	}
}

// Outside fences and the marks of its own layout, nothing that can open markup
// in CommonMark may stand unescaped.
func TestSourceTextIsNeverMarkup(t *testing.T) {
	pieces := strings.Split("a|b1| |  |    |\n|\n\n|\n  |\t|*|**|_|`|```|~~~|[|]|(|)|](|!|<|>|<b>|<http://x>|&amp;|\\|#|-|---|===|+|1.|2)|:|\r", "|")
	fence := regexp.MustCompile("(?m)^```\n[^`<]*\n```$")
	harmless := regexp.MustCompile(`(?m)^(#{2,3}|-|\d+\.) |\\[[:punct:]]`)
	markup := regexp.MustCompile("(?m)[][*<>#~`\\\\]|^[-+= ]|^\\d+[.)]( |$)|&amp;|(^|[^a-z0-9])_|_($|[^a-z0-9])")
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var text strings.Builder
		for range 1 + random.IntN(20) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		got := Markdown(text.String())
		if left := markup.FindString(harmless.ReplaceAllString(fence.ReplaceAllString(got, "x"), "x")); left != "" {
			t.Fatalf("Markdown(%q) = %q leaves %q", text.String(), got, left)
		}
	}
}
