package volume

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/pds3stac/pds3stac/internal/parallel"
)

// Stamp returns a digest of the selection and of the name, size and time of
// every file that may bear on it, and a rough count of the products. It opens no
// file.
func (v *Volume) Stamp(ctx context.Context) (stamp string, labels int, err error) {
	digest := sha256.New()
	fmt.Fprintf(digest, "%q %q %q\n", v.folders, v.files, v.nested)

	type file struct {
		name    string
		listing listing // of a folder that cannot be read in full
	}
	others := 0
	files := func(yield func(file) bool) {
		for _, name := range v.files { // they may be hidden
			if !yield(file{name: name}) {
				return
			}
		}
		for l := range v.FS.walk("", v.owns) {
			if len(l.faults()) > 0 && !yield(file{listing: l}) {
				return
			}
			counts := zoneOf(l.dir) < includeZone && withinAny(l.dir, v.folders)
			for name := range l.files() {
				if counts && hasExt(name, "LBL") {
					labels++
				} else if counts {
					others++
				}
				if !yield(file{name: name}) {
					return
				}
			}
		}
	}
	describe := func(f file) ([]byte, error) {
		if f.name == "" {
			return fmt.Appendln(nil, f.listing.faults()), nil
		}
		record := append(append(make([]byte, 0, len(f.name)+21), f.name...), 0)
		info, err := v.FS.statActual(f.name)
		if err != nil {
			return fmt.Appendln(record, cause(err)), nil
		}
		record = binary.LittleEndian.AppendUint64(record, uint64(info.Size()))
		record = binary.LittleEndian.AppendUint64(record, uint64(info.ModTime().UnixNano()))
		return binary.LittleEndian.AppendUint32(record, uint32(info.Mode())), nil
	}
	err = parallel.MapBatched(ctx, v.workers, 256, files, describe, func(record []byte) error {
		_, err := digest.Write(record)
		return err
	})
	if labels < others/16 { // the labels are attached
		labels = others
	}
	return hex.EncodeToString(digest.Sum(nil)), labels + len(v.files), err
}
