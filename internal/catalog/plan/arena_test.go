package plan

import (
	"strconv"
	"strings"
	"testing"
)

func TestAnArenaKeepsWhatItIsGiven(t *testing.T) {
	name := func(i int) string { return strings.Repeat(strconv.Itoa(i), i%1000*(i%13)) } // from none to over a block
	var a arena
	var entries []*Entry
	for i := range 3 * blockLength {
		entries = append(entries, a.entries.keep(Entry{name: a.clone(name(i))}))
	}
	for i, e := range entries {
		if e.name != name(i) {
			t.Fatalf("entry %d was overwritten", i)
		}
	}
}
