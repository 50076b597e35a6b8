package check

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/pds3"
)

// comparedKeywords say when, of what and which product. A row may put them otherwise than
// its label does, so each has its own way to agree.
var comparedKeywords = []struct {
	keyword string
	agree   func(inLabel, inRow pds3.Value) bool
}{
	{"PRODUCT_ID", sameID},
	{"DATA_SET_ID", sameID},
	{"TARGET_NAME", sameTarget},
	{"START_TIME", sameTime},
	{"STOP_TIME", sameTime},
	{"IMAGE_TIME", sameTime},
	{"IMAGE_MID_TIME", sameTime},
}

// compareRow reports, in one finding, all in which a product's row contradicts its label.
func compareRow(p *volume.Product) {
	var differences []string
	for _, c := range comparedKeywords {
		inRow, _ := p.Row.Get(c.keyword)
		inLabel, stated := p.FromLabel(c.keyword)
		if !stated || inRow.Null() || anyAgree(inLabel.Value, inRow, c.agree) {
			continue
		}
		differences = append(differences, fmt.Sprintf("%s is %.80s here but %.80s in the label%s",
			c.keyword, inRow.Text(), inLabel.Text(), timeApart(c.keyword, inLabel.Value, inRow)))
	}
	if differences != nil {
		p.Report(diag.Warnf("index-contradicts-label", p.Index.File, p.Row.Line, "the row contradicts %s: %s",
			p.Path, strings.Join(differences, "; ")).
			WithHint("correct the row or the label; a conversion follows the label"))
	}
}

// anyAgree allows for a row that has room for only one member of a label's set.
func anyAgree(inLabel, inRow pds3.Value, agree func(inLabel, inRow pds3.Value) bool) bool {
	members := slices.DeleteFunc(inLabel.List(), pds3.Value.Null)
	return slices.ContainsFunc(inRow.List(), func(cell pds3.Value) bool {
		return !cell.Null() && slices.ContainsFunc(members, func(member pds3.Value) bool { return agree(member, cell) })
	})
}

// words returns the runs of letters and digits in a text, in upper case.
func words(text string) []string {
	isMark := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToUpper(text), isMark)
}

// sameID ignores letter case, punctuation, a number's leading zeros, and an extension that only one of the two has.
func sameID(inLabel, inRow pds3.Value) bool {
	a, b := inLabel.ID(), inRow.ID()
	if len(a) < len(b) {
		a, b = b, a
	}
	same := func(a string) bool {
		return strings.TrimLeft(strings.Join(words(a), ""), "0") == strings.TrimLeft(strings.Join(words(b), ""), "0")
	}
	dot := strings.LastIndexByte(a, '.')
	hasExtension := dot > 0 && strings.ContainsFunc(a[dot:], unicode.IsLetter)
	return same(a) || hasExtension && same(a[:dot])
}

// sameTarget lets one name hold the other, as 4 VESTA does VESTA. A narrow column may cut a name short.
func sameTarget(inLabel, inRow pds3.Value) bool {
	const shortestCut = 6
	a, b := words(inLabel.Text()), words(inRow.Text())
	holds := func(whole, part []string) bool {
		return !slices.ContainsFunc(part, func(word string) bool { return !slices.Contains(whole, word) })
	}
	whole, cell := strings.Join(a, ""), strings.Join(b, "")
	return holds(a, b) || holds(b, a) || whole == cell || len(cell) >= shortestCut && strings.HasPrefix(whole, cell)
}

// sameTime allows for rounding to the coarser of the two. What is no time contradicts none.
func sameTime(inLabel, inRow pds3.Value) bool {
	a, isTime := inLabel.Time()
	b, isTimeToo := inRow.Time()
	return !isTime || !isTimeToo || a.Sub(b).Abs() <= max(lastUnit(inLabel), lastUnit(inRow))
}

const day = 24 * time.Hour

// lastUnit returns the unit that a time is written down to, or a second if it has fractions.
func lastUnit(v pds3.Value) time.Duration {
	text := v.Text()
	t, _ := v.Time()
	switch colons := strings.Count(text, ":"); {
	case colons > 1:
		return time.Second
	case colons == 1:
		return time.Minute
	case t.Hour() > 0 || len(text) > len("2000-001T") && strings.Contains(text, "T0"):
		return time.Hour
	case len(text) == len("2000"):
		return 366 * day
	case len(text) == len("2000-01"):
		return 31 * day
	}
	return day - time.Nanosecond // the next day is another
}

func timeApart(keyword string, inLabel, inRow pds3.Value) string {
	a, isTime := inLabel.Time()
	b, isTimeToo := inRow.Time()
	if !isTime || !isTimeToo || !strings.HasSuffix(keyword, "TIME") {
		return ""
	}
	if apart := a.Sub(b).Abs(); apart < 2*day {
		return fmt.Sprintf(", %v apart", apart)
	}
	days := (a.Unix() - b.Unix()) / int64(day.Seconds())
	return fmt.Sprintf(", %d days apart", max(days, -days))
}
