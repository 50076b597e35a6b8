package store

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// The journal exists from a run's first write to its last, which tells the next
// run not to trust the state. Its lines hold what the files cannot say: the names
// of copies that are ours although no item may link to them, and withdrawals in JSON.

// note adds lines to the journal.
func (f *folder) note(lines ...string) error {
	if f.dry {
		return nil
	}
	journal, err := os.OpenFile(f.path(published.JournalFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	if len(lines) > 0 {
		_, err = journal.WriteString("\n" + strings.Join(lines, "\n") + "\n")
	}
	return errors.Join(err, journal.Close())
}

func (f *folder) noted() []string {
	text, _ := f.read(published.JournalFile)
	return strings.Split(string(text), "\n")
}

// strays returns the browse copies that the journal of a killed run names.
func (f *folder) strays() []string {
	return slices.DeleteFunc(f.noted(), func(name string) bool {
		info, err := os.Lstat(f.path(name))
		return !layout.InBrowse(name) || !filepath.IsLocal(name) || err != nil || info.IsDir()
	})
}

// withdrawals returns those that a killed run left unfinished.
func (f *folder) withdrawals() (unfinished []plan.Withdrawal) {
	for _, line := range f.noted() {
		var w plan.Withdrawal
		if json.Unmarshal([]byte(line), &w) == nil && w != (plan.Withdrawal{}) {
			unfinished = append(unfinished, w)
		}
	}
	return unfinished
}

func (f *folder) noteWithdrawal(w plan.Withdrawal) error {
	line, err := json.Marshal(w)
	if err != nil {
		return err
	}
	return f.note(string(line))
}
