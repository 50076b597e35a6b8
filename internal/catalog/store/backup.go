package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A backup is a log of records whose file name holds its checksum, so that it
// can be trusted without the state. Backups last while there is a journal. They
// carry the superseded versions, which are in no published file, through a kill.
const backupPath = published.StateDir + "/spare-%08x"

// backUpRetired saves the text of each published item that leaves its file,
// before another version replaces that.
func (s *Store) backUpRetired(ctx context.Context, retired []*plan.Entry) error {
	if len(retired) == 0 || s.folder.dry {
		return nil
	}
	for _, e := range retired {
		r, err := s.item(e.Ref, nil)
		if err != nil {
			return err
		}
		e.Ref, err = s.Append(r.Record, r.text)
		if err != nil {
			return err
		}
	}
	if err := s.spool.flush(); err != nil {
		return err
	}
	_, _, err := s.writeBackup(ctx, slices.Values(retired), s.unplacedRecord)
	return err
}

// writeBackup returns the backup's path and checksum.
func (s *Store) writeBackup(
	ctx context.Context, entries iter.Seq[*plan.Entry], read func(*plan.Entry) (stored, error),
) (string, uint32, error) {
	temp := s.folder.tempName()
	backup, err := createLog(temp)
	if err != nil {
		return "", 0, err
	}
	err = parallel.Map(ctx, s.options.Workers, entries, read, func(r stored) error {
		_, err := backup.append(r.Record, r.text)
		return err
	})
	if err := errors.Join(cmp.Or(err, backup.flush()), backup.close()); err != nil {
		return "", 0, err
	}
	name := fmt.Sprintf(backupPath, backup.sum)
	return name, backup.sum, s.folder.move(temp, name)
}

// plannedRecord returns an entry's record with its new place. A version that
// has no place has no file, so it comes with its text.
func (s *Store) plannedRecord(e *plan.Entry) (stored, error) {
	if e.Placement == nil {
		return s.unplacedRecord(e)
	}
	r, err := s.Record(e.Ref)
	if err != nil {
		return stored{}, err
	}
	r.Place = e.Place
	for i, image := range r.Copies {
		r.Copies[i].To = e.CopyPath(image)
	}
	s.Planner.Restamp(e, r)
	return stored{Record: r}, nil
}

// unplacedRecord returns an entry's record with its text, and with no place.
func (s *Store) unplacedRecord(e *plan.Entry) (stored, error) {
	r, err := s.read(e.Ref, nil)
	if err == nil {
		r.Place = ledger.Place{}
		s.Planner.Restamp(e, r.Record)
	}
	return r, err
}

// backups yields the path and checksum of each backup.
func (f *folder) backups(yield func(string, uint32) bool) {
	entries, _ := os.ReadDir(f.path(published.StateDir))
	for _, entry := range entries {
		name := published.StateDir + "/" + entry.Name()
		var sum uint32
		fmt.Sscanf(name, backupPath, &sum)
		isBackup := name == fmt.Sprintf(backupPath, sum)
		if isBackup && !yield(name, sum) {
			return
		}
	}
}
