package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/docs/findings"
)

const (
	maxExamples = 5   // findings of one cause that a person is shown
	maxCauses   = 200 // of one code; further findings share one more cause
)

// A cause is the findings that one correction is likely to end.
type cause struct {
	Code        string        `json:"code"`
	Severity    diag.Severity `json:"severity"`
	Field       string        `json:"field"`
	Rule        string        `json:"rule"`
	Count       int           `json:"count"`
	Collections []string      `json:"collections"` // sorted
	Example     diag.Finding  `json:"example"`
	Remedy      string        `json:"remedy"`

	arrival  int
	examples []diag.Finding
}

type causeKey struct {
	severity                   diag.Severity
	code, field, rule, pattern string
}

type causes struct {
	byKey  map[causeKey]*cause
	ofCode map[string]int
}

func newCauses() causes { return causes{map[causeKey]*cause{}, map[string]int{}} }

// keyOf gives the same key whenever it is asked about a finding that has been added.
func (all causes) keyOf(f diag.Finding) causeKey {
	key := causeKey{f.Severity, f.Code, anyAsset(fieldOf(f)), f.Rule, patternOf(f.Message)}
	if f.Rule != "" { // The message then starts with the field's own name.
		_, key.pattern, _ = strings.Cut(key.pattern, " ")
	}
	if all.byKey[key] == nil && all.ofCode[f.Code] >= maxCauses {
		return causeKey{severity: f.Severity, code: f.Code, rule: "various"}
	}
	return key
}

func (all causes) add(f diag.Finding) {
	key := all.keyOf(f)
	c := all.byKey[key]
	if c == nil {
		_, remedy := findings.Explain(f.Code)
		c = &cause{
			Code: f.Code, Severity: f.Severity, Field: key.field, Rule: cmp.Or(key.rule, key.pattern),
			Collections: []string{}, Example: f, Remedy: cmp.Or(f.Hint, remedy), arrival: len(all.byKey),
		}
		all.byKey[key] = c
		all.ofCode[f.Code]++
	}
	c.Count++
	if c.Count <= maxExamples {
		c.examples = append(c.examples, f)
	}
	if i, found := slices.BinarySearch(c.Collections, f.Collection); !found && f.Collection != "" {
		c.Collections = slices.Insert(c.Collections, i, f.Collection)
	}
}

// sorted returns the causes, largest first.
func (all causes) sorted() []*cause { return slices.SortedFunc(maps.Values(all.byKey), largestFirst) }

func largestFirst(a, b *cause) int {
	return cmp.Or(b.Count-a.Count, cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Code, b.Code),
		a.arrival-b.arrival)
}

// leading chooses up to n causes, largest first. No warning takes the place of an error.
func (all causes) leading(n int) (chosen, others []*cause) {
	list := all.sorted()
	slices.SortStableFunc(list, func(a, b *cause) int { return cmp.Compare(a.Severity, b.Severity) })
	n = min(n, len(list))
	slices.SortFunc(list[:n], largestFirst)
	return list[:n], list[n:]
}

// places ends a sentence with the collections that a cause touches, if they are known.
func (c *cause) places() string {
	const most = 3
	switch n := len(c.Collections); {
	case n == 0:
		return ""
	case n > most:
		return fmt.Sprintf(", in %s and %d other collections", strings.Join(c.Collections[:most-1], ", "), n-most+1)
	}
	return ", in " + strings.Join(c.Collections, ", ")
}

// sample visits at most limit findings, in order. Small causes are there whole, and
// large ones share what is left. It returns how many of each cause were left out.
func (r *Report) sample(limit int, visit func(diag.Finding) error) (leftOut map[*cause]int, err error) {
	list, quotas := r.causes.sorted(), map[*cause]int{}
	for i, c := range slices.Backward(list) {
		quotas[c] = min(c.Count, limit/(i+1))
		limit -= quotas[c]
	}
	leftOut = map[*cause]int{}
	err = r.all.each(func(line []byte) error {
		var f diag.Finding
		if err := json.Unmarshal(line, &f); err != nil {
			return err
		}
		c := r.causes.byKey[r.causes.keyOf(f)]
		if quotas[c] == 0 {
			leftOut[c]++
			return nil
		}
		quotas[c]--
		return visit(f)
	})
	return leftOut, err
}

var (
	quoted  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\[[^]]*\]`)
	keyword = regexp.MustCompile(`^(?:\^[A-Z_]+|[A-Z]+(?:[_:][A-Z]+)+)$`)
	asset   = regexp.MustCompile(`^/(assets|item_assets)/[^/]*`)
)

// gap stands for a value in the pattern of a message.
const gap = "…"

const punctuation = ",;:()'"

// fieldOf returns what a finding is about: its pointer without positions in
// lists, or else the first PDS3 keyword that its message names.
func fieldOf(f diag.Finding) string {
	if f.Pointer != "" {
		return withoutPositions(f.Pointer)
	}
	for word := range strings.FieldsSeq(unquoted(f.Message)) {
		if word := strings.Trim(word, punctuation); keyword.MatchString(word) {
			return word
		}
	}
	return ""
}

func withoutPositions(pointer string) string {
	steps := strings.Split(wellFormed(pointer), "/")
	for i, step := range steps {
		if step == "coordinates" {
			return strings.Join(steps[:i+1], "/")
		}
		if step != "" && strings.Trim(step, "0123456789") == "" {
			steps[i] = "*"
		}
	}
	return strings.Join(steps, "/")
}

// anyAsset makes one field of the same field of all assets.
func anyAsset(field string) string { return asset.ReplaceAllString(field, "/$1/*") }

// patternOf returns a message without the values that differ from case to case.
func patternOf(message string) string {
	const mostWords = 24
	message, _, _ = strings.Cut(unquoted(message), ", not ")
	var pattern []string
	followsValue := false
	for word := range strings.FieldsSeq(message) {
		switch {
		case len(pattern) == mostWords:
		case !isValue(strings.Trim(word, punctuation)):
			pattern = append(pattern, word)
			followsValue = false
		case !followsValue:
			pattern = append(pattern, gap)
			followsValue = true
		}
	}
	return strings.Join(pattern, " ")
}

// unquoted leaves a gap for each quotation and list in a message.
func unquoted(message string) string {
	start := strings.IndexAny(message, `"[`)
	if start < 0 {
		return message
	}
	return message[:start] + quoted.ReplaceAllString(message[start:], gap)
}

// isValue takes a word for a number, a path or a name in capitals, unless it is a keyword.
func isValue(word string) bool {
	isForeign := func(c rune) bool { return c > '~' }
	if strings.ContainsAny(word, `0123456789./\%"`) || strings.ContainsFunc(word, isForeign) {
		return true
	}
	return word == strings.ToUpper(word) && !keyword.MatchString(word)
}
