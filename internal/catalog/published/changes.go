package published

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// ChangesFile holds the latest steps of a catalogue, oldest first. Each starts at
// the revision at which the one before it ends.
const ChangesFile = StateDir + "/changes"

// These bound the ChangesFile. A reader that is further behind reads everything.
const (
	maxSteps = 32
	// MaxChanges is the most paths that it holds.
	MaxChanges = 50_000
)

// Changes lead from an earlier revision of a catalogue to a later one. They name
// items, catalogues, collections and browse copies by their paths, in order.
type Changes struct {
	Revision string   `json:"revision"` // the later one
	Written  []string `json:"written"`  // new or changed
	Removed  []string `json:"removed"`  // some may have come after the earlier revision
}

// A step is what one run changed.
type step struct {
	From string `json:"from"`
	Changes
}

func (s step) size() int { return len(s.Written) + len(s.Removed) }

// ChangesSince returns what has changed in dir since [Revision] gave revision. If
// ok is false, that is not known for sure, and any file may have changed. Like
// Revision, it knows nothing of an item that was edited by hand since the last run.
func ChangesSince(dir, revision string) (changes Changes, ok bool) {
	now, settled := Revision(dir)
	if !settled || now == "" {
		return Changes{}, false
	}
	steps := stepsTo(dir, now)
	first := slices.IndexFunc(steps, func(s step) bool { return s.From == revision })
	if first < 0 {
		// Without a state, another tool writes the items, and the revision says nothing of them.
		_, err := os.Stat(filepath.Join(dir, StateFile))
		return Changes{Revision: now}, revision == now && err == nil
	}
	isThere := map[string]bool{}
	for _, s := range steps[first:] {
		for _, name := range s.Written {
			isThere[name] = true
		}
		for _, name := range s.Removed {
			isThere[name] = false
		}
	}
	changes.Revision = now
	for _, name := range slices.Sorted(maps.Keys(isThere)) {
		switch {
		case !filepath.IsLocal(name):
			return Changes{}, false
		case isThere[name]:
			changes.Written = append(changes.Written, name)
		default:
			changes.Removed = append(changes.Removed, name)
		}
	}
	return changes, true
}

// stepsTo returns the recorded steps, or none unless they end at that revision.
func stepsTo(dir, revision string) []step {
	var steps []step
	text, err := os.ReadFile(filepath.Join(dir, ChangesFile))
	if err != nil || json.Unmarshal(text, &steps) != nil {
		return nil
	}
	if len(steps) == 0 || steps[len(steps)-1].Revision != revision {
		return nil
	}
	return steps
}

// AppendChanges returns the next text of the [ChangesFile] in dir, for a writer
// that found the catalogue at the revision from, and has made those changes.
func AppendChanges(dir, from string, changes Changes) ([]byte, error) {
	steps := append(stepsTo(dir, from), step{from, changes})
	size := 0
	for _, s := range steps {
		size += s.size()
	}
	for len(steps) > maxSteps || size > MaxChanges {
		size -= steps[0].size()
		steps = steps[1:]
	}
	return json.Marshal(steps)
}
