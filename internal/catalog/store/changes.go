package store

import (
	"errors"
	"io/fs"
	"os"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A changeList gathers the files that a run changes, for [published.ChangesSince].
type changeList struct {
	published.Changes
	from    string // the revision that the run found
	partial bool   // files have changed that it does not list
}

func (l *changeList) add(change Change, name string) {
	switch {
	case l.partial:
	case len(l.Written)+len(l.Removed) == published.MaxChanges:
		*l = changeList{partial: true}
	case change == Removed:
		l.Removed = append(l.Removed, name)
	default:
		l.Written = append(l.Written, name)
	}
}

// saveChanges is called once the state is saved, and before the journal ends.
func (s *Store) saveChanges() error {
	if s.changes.partial {
		err := os.Remove(s.folder.path(published.ChangesFile))
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	}
	s.changes.Revision, _ = published.Revision(s.folder.dir)
	text, err := published.AppendChanges(s.folder.dir, s.changes.from, s.changes.Changes)
	if err != nil {
		return err
	}
	return s.folder.write(published.ChangesFile, text)
}
