package pds3

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomValue returns a value's source and how outline shows it.
func randomValue(r *rand.Rand, depth int) (source, want string) {
	switch kind := r.IntN(5); {
	case kind == 0:
		var words []string
		for range 1 + r.IntN(30) {
			words = append(words, pick(r, "END", "KEY = 1", "/*", "*/", "it's", "(", "#", "é", "END_OBJECT", "word"))
		}
		return `"` + strings.Join(words, pick(r, " ", "\n", "  \n  ")) + `"`, "'" + strings.Join(words, " ") + "'"
	case kind == 1 && depth < 2:
		var sources, wants []string
		for range r.IntN(4) {
			source, want := randomValue(r, depth+1)
			sources, wants = append(sources, source), append(wants, want)
		}
		return "(" + strings.Join(sources, pick(r, ",", " ,\n ", ", /* c */ ")) + ")", "(" + strings.Join(wants, "|") +
			")"
	case kind == 2:
		n := fmt.Sprint(r.NormFloat64())
		return n + " <KM>", n + "<KM>"
	}
	source = pick(r, "0010", "N/A", "2004-123T01:02:03", "16#FF#", "MARS")
	return source, source
}

func randomObject(r *rand.Rand, depth int) (source, want string) {
	var wants []string
	for i := range 1 + r.IntN(40>>(2*depth)) {
		value, shown := randomValue(r, 0)
		source += fmt.Sprintf("KEY_%d%s%s%s", i, pick(r, "=", " = ", "\t=\n  "), value,
			pick(r, "\n", "   \n\n", " /* c */\n"))
		wants = append(wants, fmt.Sprintf("KEY_%d=%s", i, shown))
	}
	for range r.IntN(3-depth) * 2 {
		inner, shown := randomObject(r, depth+1)
		source += "OBJECT = T\n" + inner + pick(r, "END_OBJECT\n", "END_OBJECT = T\n")
		wants = append(wants, "T{"+shown+"}")
	}
	return source, strings.Join(wants, " ")
}

// A legal label reads the same with any line end, wherever the reads fall in
// it, and whatever data follows.
func TestLegalLabelsReadExactly(t *testing.T) {
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 1))
		source, want := randomObject(r, 0)
		source = "PDS_VERSION_ID = PDS3\n" + strings.Repeat(" ", r.IntN(firstRead)) + source + "END\n"
		source = strings.ReplaceAll(source, "\n", pick(r, "\n", "\r\n", "\r")) +
			pick(r, "", "\x00\xff\"*/", "\"a\",1\n", "B = 2\n")
		if got := read("A.LBL", source); got != "PDS_VERSION_ID=PDS3 "+want {
			t.Fatalf("seed %d:\n%s\n got %s\nwant %s", seed, source, got, want)
		}
	}
}

func TestCutLabelIsNeverSilent(t *testing.T) {
	for size := len("PDS_VERSION_ID"); size < len(sampleLabel)-len("END\r\n"); size++ {
		cut := sampleLabel[:size]
		if label, err := ReadLabel(strings.NewReader(cut), "A.LBL"); err == nil && len(label.Findings) == 0 {
			t.Fatalf("no finding for a label that ends %q", cut[max(size-40, 0):])
		}
	}
}

// Whatever is done to one row, the others read as before.
func TestOddRowLeavesItsNeighbours(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 2))
		delimiter := pick(r, ",", " ", "\t")
		lines, want := make([]string, 4), make([]string, 4)
		columns, start := "", 1
		for c := range 2 + r.IntN(5) {
			size, quote, kind := 3+r.IntN(8), "", "ASCII_INTEGER"
			if r.IntN(2) == 0 {
				quote, kind = `"`, "CHARACTER"
			}
			columns += column(fmt.Sprint("C", c), kind, start+len(quote), size)
			start += size + 2*len(quote) + 1
			for i := range lines {
				cell := fmt.Sprint(r.IntN(1000))
				text := fmt.Sprintf("%*s", size, cell)
				if quote != "" {
					cell = pick(r, "1,2", "1 2", "7", "3/4")
					text = fmt.Sprintf(`"%-*s"`, size, cell)
				}
				if c > 0 {
					text, cell = delimiter+text, "|"+cell
				}
				lines[i], want[i] = lines[i]+text, want[i]+cell
			}
		}
		odd := r.IntN(len(lines))
		at := r.IntN(len(lines[odd]))
		lines[odd] = "9" + lines[odd][:at] + pick(r, "", `"`, ",", "é", "junk", "\r") +
			lines[odd][at+r.IntN(len(lines[odd])-at):]
		label := tableLabel("", fmt.Sprintf("ROW_BYTES = %d; %s", start+r.IntN(3)-1, columns))
		shown := showTable(t, volumeOf("T.LBL", label, "T.TAB", strings.Join(lines, pick(r, "\r\n", "\n"))+"\n"))
		got := strings.Split(shown, " / ")
		for i := range want {
			if len(got) != len(want) || i != odd && strings.Split(got[i], " !")[0] != want[i] {
				t.Fatalf("seed %d: %q\n got %s\nwant %q", seed, lines, shown, want)
			}
		}
	}
}

func FuzzReadLabel(f *testing.F) {
	for _, c := range labelCases {
		if len(c[0]) < 500 {
			f.Add(c[0])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		label, err := ReadLabel(strings.NewReader(text), "A.LBL")
		if err != nil {
			if _, ok := errors.AsType[diag.Finding](err); !ok && err != ErrNotLabel {
				t.Fatalf("%v is no finding", err)
			}
			return
		}
		if !utf8.ValidString(outline(&label.Object)) {
			t.Fatal("text is not UTF-8")
		}
		label.Pointers()
		for _, s := range label.Statements {
			s.Value.Int()
			s.Value.Time()
		}
	})
}

func FuzzTable(f *testing.F) {
	for _, c := range tableCases {
		f.Add(c[0], c[1], c[2])
	}
	f.Fuzz(func(t *testing.T, top, table, rows string) {
		if shown := showTable(t, volumeOf("T.LBL", tableLabel(top, table), "T.TAB", rows)); !utf8.ValidString(shown) {
			t.Fatal("text is not UTF-8")
		}
	})
}
