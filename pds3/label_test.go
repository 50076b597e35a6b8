package pds3

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/pds3stac/pds3stac/diag"
)

// outline writes an object on one line, with text in quotes.
func outline(o *Object) string {
	var parts []string
	for _, s := range o.Statements {
		parts = append(parts, s.Key+"="+showValue(s.Value))
	}
	for _, child := range o.Objects {
		parts = append(parts, child.Name+"{"+outline(child)+"}")
	}
	return strings.Join(parts, " ")
}

func showValue(v Value) string {
	s := v.Text()
	if v.Items != nil {
		var items []string
		for _, item := range v.Items {
			items = append(items, showValue(item))
		}
		s = "(" + strings.Join(items, "|") + ")"
	} else if v.Quoted {
		s = "'" + s + "'"
	}
	if v.Unit != "" {
		s += "<" + v.Unit + ">"
	}
	return s
}

func showFindings(findings ...diag.Finding) (s string) {
	for _, f := range findings {
		s += fmt.Sprintf(" !%s:%d", f.Code, f.Line)
	}
	return s
}

func showError(err error) string {
	if f, ok := errors.AsType[diag.Finding](err); ok {
		return "error" + showFindings(f)
	}
	return err.Error()
}

func showLabel(label *Label, err error) string {
	if err != nil {
		return showError(err)
	}
	return outline(&label.Object) + showFindings(label.Findings...)
}

func read(name, text string) string { return showLabel(ReadLabel(strings.NewReader(text), name)) }

func vax(records ...string) (s string) {
	for _, r := range records {
		s += string([]byte{byte(len(r)), 0}) + r + "\x00"[:len(r)%2]
	}
	return s
}

func utf16LE(s string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

const sfdu = "CCSD3ZF0000100000001NJPL3IF0PDS200000001"

var labelCases = [][2]string{
	// The grammar.
	{"A = 0010\nns:b = 1E5\n^c = 2\nEND", "A=0010 NS:B=1E5 ^C=2"},
	{"A = \"x /* y */\n   z\\\"\nB = 'q r'\nEND", `A='x /* y */ z\' B='q r'`},
	{"A = 1<KM>\nB = (1 <M>, 2 <S>)\nC = (1,2) < m/s >\nD = N/A <S>\nE = 3\n  <M>\nEND", "A=1<KM> B=(1<M>|2<S>) C=(1|2)<m/s> D=N/A<S> E=3<M>"},
	{"A = ((1,2),\n(3,4))\nB = {}\nC = ()\nD = {\"x\", /* c */ 'y'}\nEND", "A=((1|2)|(3|4)) B=() C=() D=('x'|'y')"},
	{"A = (1 2 -3E1)\nB = {MARS EXPRESS, 1992 UY4, 4 VESTA}\nC = (1,,3,)\nD = (\"a\" \"b\")\nEND", "A=(1|2|-3E1) B=(MARS EXPRESS|1992 UY4|4 VESTA) C=(1||3) D=('a'|'b')"},
	{"A = 16#4B#\nB = 12:30:23\nC = W*CM**-2\nD = 1..5\nE = J. Doe, Jr. (ed.)\nEND", "A=16#4B# B=12:30:23 C=W*CM**-2 D=1..5 E=J. Doe, Jr. (ed.)"},
	{"A =\nB =\n  2\nC\n = 3\nD =\nEND", "A= B=2 C=3 D="},
	{"A = 1; B = x y;\nC = 3 D = \"4\" E = 5\nEND;\nEND", "A=1 B=x y C=3 D='4' E=5"},
	{"OBJECT = T\nGROUP = G\nA = 1\nEND_GROUP\nEND_OBJECT = T\nBEGIN_OBJECT = T\nEND_OBJECT\nEND", "T{G{A=1}} T{}"},
	{"Object = Cube\n  Name = Io\nEnd_Object\nEnd\nB = 1", "CUBE{NAME=Io}"},
	// Comments.
	{"\n\n/* a\n B = 1 */\nA = 1 /* b */\n# c\n//COLUMN_NUMBER = 1\nC = x # d\nD = http://e/f\nEND", "A=1 C=x D=http://e/f"},
	{"A = 1 /* open\nB = 2 /* open\nC = 3 /* shut */\nEND", "A=1 B=2 C=3 !label-open-comment:1"},
	{"A = 1\n/* open\nB = 2\nEND\n*/", "A=1 B=2 !label-open-comment:2"},
	{strings.Repeat("/* a long preamble */\n", 999) + "A = 1\nEND", "A=1"},
	{"/*\n" + strings.Repeat("a long preamble\n", 999) + "*/\nA = 1\nEND", "A=1"},
	// Framing and encodings.
	{sfdu + " = SFDU_LABEL\nA = 1\nEND", sfdu + "=SFDU_LABEL A=1"},
	{sfdu + "\r\nA = 1\r\nEND " + sfdu, "A=1"},
	{sfdu + "PDS_VERSION_ID = PDS3\nEND", "PDS_VERSION_ID=PDS3"},
	{vax("RECORD_TYPE = VAX", "A = \"x", "", "y\"", "END", "\x01\x02"), "RECORD_TYPE=VAX A='x y'"},
	{"\ufeffA = 1\nEND", "A=1"},
	{"A = 1\rB = \"x\r y\"\r\r?\rEND\r", "A=1 B='x y' !label-bad-line:5"},
	{"A = 1\r\r\n?\r\r\nEND\r\r\n", "A=1 !label-bad-line:2"},
	{"A = \"5\xb0 \x93x\x94\"\nB = \"5°\"\nEND", "A='5° “x”' B='5°'"},
	{"PDS_VERSION_ID = PDS3\n\x00\x00\x00A = 1\nEND\x00\x00\x01", "PDS_VERSION_ID=PDS3 A=1"},
	{"RECORD_TYPE = FIXED      A = \"x\"      B = MARS      END      ", "RECORD_TYPE=FIXED A='x' B=MARS"},
	{utf16LE("\ufeffPDS_VERSION_ID = PDS3\r\nEND\r\n"), "error !text-encoding:1"},
	{utf16LE("PDS_VERSION_ID = PDS3\r\nEND\r\n"), "error !text-encoding:1"},
	// Quotes.
	{"A = (“x”, “y z”)\nB = ‘it’s’\nC = 'Halley's'\nEND", "A=('x'|'y z') B='it’s' C='Halley's'"},
	{"A = \"x\nEND\nB = 2\n\"\nC = 3\nEND", "A='x END B = 2' C=3"},
	{"A = \"x\nEND\n" + strings.Repeat(" ", 9000) + "y\"\nEND", "A='x END y'"},
	{"A = \"a 5\" disc, \"b\"\nc\"\nB = \"d\"\nEND", `A='a 5" disc, "b" c' B='d' !label-inner-quote:1`},
	{"A = \"open\n  still\nKEY = 1\nNEXT = \"x\"\nEND", "A='open still' KEY=1 NEXT='x' !label-open-quote:1"},
	{"A = \"open\nNOTE = \"\n  text\"\nEND", "A='open' NOTE='text' !label-open-quote:1"},
	{"A = \"open\nB = (\"x\")\nEND", "A='open' B=('x') !label-open-quote:1"},
	{"A = \"open”\nKEY = 1\nEND\n", "A='open' KEY=1 !label-open-quote:1"},
	{"A = \"open\nKEY = 1\nEND\n\"row\",1\n", "A='open' KEY=1 !label-open-quote:1"},
	{"A = \"open\nKEY = 1\nEND\n\x00\x01\"", "A='open' KEY=1 !label-open-quote:1"},
	{"A = 'open\nKEY = 'x'\nEND", "A='open' KEY='x' !label-open-quote:1"},
	{"A = (\"x\", \"open)\nKEY = \"y\"\nEND", "A=('x'|'open)') KEY='y' !label-open-quote:1 !label-open-list:1"},
	{"A = \"x\" stray\nB = \"y\"\nEND", "A='x' B='y' !label-bad-line:1"},
	// Other slips.
	{"A = 1\nEnd of story\n...\nB = 2\nEND", "A=1 B=2 !label-bad-line:2"},
	{"A heading\nPDS_VERSION_ID = PDS3\nEND", "PDS_VERSION_ID=PDS3 !label-bad-line:1"},
	{"A = (1,\n2\nB = 3\nEND", "A=(1|2) B=3 !label-open-list:1"},
	{"OBJECT = T\nEND_OBJECT = U\nEND_OBJECT\nEND", "T{} !label-unbalanced:2 !label-unbalanced:3"},
	{"OBJECT = T\nOBJECT = C\nEND_OBJECT = T\nA = 1\nEND", "A=1 T{C{}} !label-unbalanced:2"},
	{"OBJECT = T\nA = 1\nEND\nEND_OBJECT\nB = 2\nEND\n", "B=2 T{A=1}"},
	{"OBJECT = T\nA = 1\nEND\n", "T{A=1} !label-unbalanced:1"},
	{"OBJECT = T\nA = 1\nEND OBJECT = T\nB = 2\nEND\n", "B=2 T{A=1}"},
	// Ends.
	{"PRODUCT_ID = 1\n", "PRODUCT_ID=1 !label-no-end:2"},
	{"PRODUCT_ID = 1\n\x00\x00\x01\x02\nB = 2\x03\n\x04", "PRODUCT_ID=1 !label-no-end:2"},
	{"PRODUCT_ID = 1\n1, 2\n3, 4\n", "PRODUCT_ID=1 !label-no-end:2"},
	{"PRODUCT_ID = 1\nA = \"x\ny", "error !label-truncated:2"},
	{"PRODUCT_ID = 1\nA = (1,\n2", "error !label-truncated:2"},
	{"PRODUCT_ID = 1\nA = 2004-01-2", "error !label-truncated:2"},
	{"PRODUCT_ID = 1\nA = ", "error !label-truncated:2"},
	{"PRODUCT_ID = 1\nSTART_TI", "error !label-truncated:2"},
	{"PRODUCT_ID = 1\nOBJECT = T\nA = 1\n", "error !label-truncated:2"},
	// Limits.
	{strings.Repeat("OBJECT = T\n", 65) + "END", "error !label-too-deep:65"},
	{"PRODUCT_ID = " + strings.Repeat("(", 65), "error !label-too-deep:1"},
	{strings.Repeat("PRODUCT_ID = 1\n?\n", 201) + "END", "error !label-damaged:2"},
}

func TestReadLabel(t *testing.T) {
	for _, c := range labelCases {
		if got := read("A.LBL", c[0]); got != c[1] {
			t.Errorf("%.200q\n got %.200s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestNotLabels(t *testing.T) {
	for _, text := range []string{
		"", " \n", "/* only a comment */", "\x89PNG\r\n\x1a\n", "\x00\x01\x02\x03\x04\x05\x06\x07\x08", "K=\x01\xfe\x02\nEND\n",
		"LBLSIZE=512  FORMAT='BYTE'  TARGET_NAME='IO'", "SIMPLE  =                    T", "CC = gcc\nall:\n", "\"A.LBL\",1\r\n",
		"<?xml version=\"1.0\"?>", "<html>\nPDS_VERSION_ID = PDS3\n", "KPL/FK\n\\beginlabel\nPDS_VERSION_ID = PDS3\n", utf16LE("\ufeffsome prose"),
	} {
		for _, name := range []string{"A.LBL", "A.DAT"} {
			if _, err := ReadLabel(strings.NewReader(text), name); err != ErrNotLabel {
				t.Errorf("%s %q: got %v", name, text, err)
			}
		}
	}
}

func TestFilesThatNeedNoEnd(t *testing.T) {
	for _, c := range [][3]string{
		{"A.FMT", "OBJECT = COLUMN\nEND_OBJECT", "COLUMN{}"},
		{"a.fmt", "ROWS = 1", "ROWS=1"},
		{"A.FMT", "OBJECT = COLUMN\nA = 1\n", "error !label-truncated:1"},
		{"A.CAT", "OBJECT = OLD\nA = 1\n", "OLD{A=1} !label-unbalanced:1"},
		{"A.CAT", "PDS_VERSION_ID = PDS3\nOBJECT = NEW\nA = 1\n", "error !label-truncated:2"},
	} {
		if got := read(c[0], c[1]); got != c[2] {
			t.Errorf("%s %q: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

// endless repeats one byte, and counts what was read.
type endless struct {
	fill byte
	read int
}

func (e *endless) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = e.fill
	}
	e.read += len(buffer)
	return len(buffer), nil
}

func TestReadsLittleData(t *testing.T) {
	for _, c := range []struct {
		start string
		fill  byte
		most  int
		want  string
	}{
		{"A = 1\r\nEND\r\n", 7, firstRead, "A=1"},
		{"", 7, firstRead, ErrNotLabel.Error()},
		{"prose", 'x', firstRead, ErrNotLabel.Error()},
		{"PRODUCT_ID = 1\n", 0, maxPreamble, "PRODUCT_ID=1 !label-no-end:2"},
		{"PRODUCT_ID = \"", 'x', maxLabelBytes, "error !label-too-large:0"},
	} {
		data := &endless{fill: c.fill}
		got := showLabel(ReadLabel(io.MultiReader(strings.NewReader(c.start), data), "A.IMG"))
		if got != c.want || data.read > c.most {
			t.Errorf("%q: got %s after %d bytes, want %s within %d", c.start, got, data.read, c.want, c.most)
		}
	}
}

func TestReadError(t *testing.T) {
	_, err := ReadLabel(iotest.ErrReader(io.ErrClosedPipe), "A.LBL")
	if !errors.Is(err, io.ErrClosedPipe) || showError(err) != "error !read-failed:0" {
		t.Errorf("got %v", err)
	}
}

func TestChild(t *testing.T) {
	label := mustRead(t, "OBJECT = A\nOBJECT = X\nEND_OBJECT\nOBJECT = Y\nEND_OBJECT\nEND_OBJECT\nOBJECT = X\n"+
		"END_OBJECT")
	if x, y := label.Child("X"), label.Child("Y"); x.Line != 7 || y.Line != 4 {
		t.Errorf("X is on line %d and Y on %d", x.Line, y.Line)
	}
	if _, ok := label.Child("Z").Child("Z").Get("A"); ok {
		t.Error("an absent object has a keyword")
	}
}

func mustRead(t testing.TB, statements string) *Label {
	t.Helper()
	label, err := ReadLabel(strings.NewReader(statements+"\nEND\n"), "A.LBL")
	if err != nil {
		t.Fatal(err)
	}
	return label
}
