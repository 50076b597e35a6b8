package diff

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// changesFrom lists the fields in which a record differs from its old self.
func (r *record) changesFrom(old *record) (changes []report.Change) {
	compare("", bytes.TrimSpace(old.body), r.body, func(pointer, message string) {
		changes = append(changes, r.change(Changed, pointer, message))
	})
	return changes
}

// compare goes down through objects. A list or a geometry is one value. Both
// texts are as encoding/json writes them, so equal values have equal bytes; nil is an absent one.
func compare(pointer string, was, now json.RawMessage, tell func(pointer, message string)) {
	var old, new map[string]json.RawMessage
	switch {
	case bytes.Equal(was, now):
	case was == nil:
		tell(pointer, "added "+show(now))
	case now == nil:
		tell(pointer, "removed "+show(was))
	case pointer == "/links" && was[0] == '[' && now[0] == '[':
		tell(pointer, linkChanges(was, now))
	case pointer == "/geometry" || was[0] != '{' || now[0] != '{':
		tell(pointer, show(was)+" became "+show(now))
	default:
		json.Unmarshal(was, &old) // Both are objects that this package wrote.
		json.Unmarshal(now, &new)
		keys := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(new))
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
			compare(pointer+jsonval.Pointer(key), old[key], new[key], tell)
		}
	}
}

func show(text []byte) string {
	const most = 120
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return short + "..."
	}
	return string(text)
}

// linkChanges counts, for each relation, the links that only one side has.
func linkChanges(was, now json.RawMessage) string {
	surplus := map[string]int{}
	for side, text := range []json.RawMessage{was, now} {
		var links []json.RawMessage
		json.Unmarshal(text, &links)
		for _, link := range links {
			surplus[string(link)] += 2*side - 1
		}
	}
	counts := map[string]int{}
	for text, n := range surplus {
		var link struct{ Rel string }
		json.Unmarshal([]byte(text), &link) // one without a relation is counted as such
		if n > 0 {
			counts[link.Rel+" added"] += n
		} else if n < 0 {
			counts[link.Rel+" removed"] -= n
		}
	}
	var parts []string
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[what], what))
	}
	return strings.Join(parts, ", ")
}
