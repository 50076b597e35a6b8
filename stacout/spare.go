package stacout

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"os"
	"path"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A spare is a log of records that names its own checksum, and so can be trusted
// without the state. Spares last while there is a journal. They carry the
// superseded versions, which are in no published file, through a kill.
const spareName = "spare-%08x"

// writeSpare returns the spare's path and checksum.
func (t *Tree) writeSpare(ctx context.Context, entries iter.Seq[*entry]) (string, uint32, error) {
	temp := t.folder.tempName()
	log, err := ledger.Create(temp)
	if err != nil {
		return "", 0, err
	}
	if err := errors.Join(t.copyRecords(ctx, entries, log), log.Close()); err != nil {
		return "", 0, err
	}
	name := path.Join(published.StateDir, fmt.Sprintf(spareName, log.Sum()))
	return name, log.Sum(), t.folder.move(temp, name)
}

func (t *Tree) copyRecords(ctx context.Context, entries iter.Seq[*entry], to *ledger.Log) error {
	type stored struct {
		record *ledger.Record
		body   []byte
	}
	err := parallel.Map(ctx, t.options.Workers, entries, func(e *entry) (s stored, err error) {
		var place ledger.Place
		if e.superseded {
			s.record, s.body, err = e.ref.Load(nil)
		} else {
			place = e.place
			s.record, err = e.ref.Record()
		}
		if err == nil {
			s.record.Place = place
		}
		return s, err
	}, func(s stored) error {
		_, err := to.Append(s.record, s.body)
		return err
	})
	if err != nil {
		return err
	}
	return to.Flush()
}

// spares yields the path and checksum of each spare.
func (f *folder) spares(yield func(string, uint32) bool) {
	entries, _ := os.ReadDir(f.path(published.StateDir))
	for _, entry := range entries {
		var sum uint32
		fmt.Sscanf(entry.Name(), spareName, &sum)
		if entry.Name() == fmt.Sprintf(spareName, sum) && !yield(path.Join(published.StateDir, entry.Name()), sum) {
			return
		}
	}
}

// versions are those that recovery has met: it may meet one in several places.
type versions map[uint64]bool

func (v versions) add(r *ledger.Record) (isNew bool) {
	key := maphash.Comparable(seed, [...]uint64{sourceDigest(r, r.DataSet), digestOf(r.Collection), uint64(r.Updated.UnixNano())})
	isNew, v[key] = !v[key], true
	return isNew
}

// recoverSuperseded takes the versions that no item gave from the state's
// records and the spares, as far as those are whole.
func (t *Tree) recoverSuperseded(met versions) error {
	var err error
	if t.known != nil {
		err = t.takeSuperseded(t.known, met)
	}
	for name, sum := range t.folder.spares {
		if log, damaged := ledger.Open(t.folder.path(name), sum); damaged == nil {
			err = errors.Join(err, t.takeSuperseded(log, met), log.Close())
		}
	}
	return err
}

func (t *Tree) takeSuperseded(log *ledger.Log, met versions) (err error) {
	scanErr := log.Scan(func(ref ledger.Ref, r *ledger.Record) bool {
		if r.Published() || !met.add(r) {
			return true
		}
		var body []byte
		if _, body, err = ref.Load(nil); err == nil {
			ref, err = t.spool.Append(r, body)
			t.add(ref, r, false).superseded = true
		}
		return err == nil
	})
	return errors.Join(err, scanErr)
}
