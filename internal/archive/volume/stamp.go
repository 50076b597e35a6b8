package volume

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io/fs"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
)

// Stamp returns a digest of the selection and of the name, size and time of
// every file that may bear on it, and a rough count of the products. It opens no
// file.
func (v *Volume) Stamp(ctx context.Context) (stamp string, labels int, err error) {
	digest := sha256.New()
	fmt.Fprintf(digest, "%q %q %q\n", v.folders, v.files, v.nested)
	for _, name := range v.files { // they may be in hidden folders
		info, err := rawfile.InfoOf(fs.Stat(v.FS.base, name))
		digest.Write(appendState(nil, "", name, info, err))
	}

	type share struct {
		listing
		from int // in its entries
	}
	const shareSize = 512
	others := 0
	shares := func(yield func(share) bool) {
		for l := range v.FS.walk("", v.owns) {
			if zoneOf(l.dir) < includeZone && withinAny(l.dir, v.folders) {
				for name := range l.files() {
					if hasExt(name, "LBL") {
						labels++
					} else {
						others++
					}
				}
			}
			for from := 0; from < max(len(l.entries), 1); from += shareSize {
				if !yield(share{l, from}) {
					return
				}
			}
		}
	}
	describe := func(s share) (text []byte, _ error) {
		if s.from == 0 && len(s.faults()) > 0 {
			text = fmt.Appendln(text, s.faults())
		}
		dir := v.FS.openDir(s.dir)
		defer dir.Close()
		for i := s.from; i < min(s.from+shareSize, len(s.entries)); i++ {
			if e := s.entries[i]; !e.isDir && e.remark == nil && !isFinderNote(e.name) { // a label may point to a hidden file
				info, err := dir.Stat(e.name)
				if err == nil && info.Mode.IsRegular() {
					s.sizes[i].Store(info.Size + 1)
				}
				text = appendState(text, s.dir, e.name, info, err)
			}
		}
		return text, nil
	}
	err = parallel.MapBatched(ctx, v.workers, 1, shares, describe, func(text []byte) error {
		_, err := digest.Write(text)
		return err
	})
	if labels < others/16 { // the labels are attached
		labels = others
	}
	return hex.EncodeToString(digest.Sum(nil)), labels + len(v.files), err
}

func appendState(text []byte, dir, base string, info rawfile.Info, err error) []byte {
	if dir != "" {
		text = append(append(text, dir...), '/')
	}
	text = append(append(text, base...), 0)
	if err != nil {
		return fmt.Appendln(text, cause(err))
	}
	text = binary.LittleEndian.AppendUint64(text, uint64(info.Size))
	text = binary.LittleEndian.AppendUint64(text, uint64(info.Modified))
	return binary.LittleEndian.AppendUint32(text, uint32(info.Mode))
}

// A directory describes the files of one folder.
type directory interface {
	Stat(base string) (rawfile.Info, error)
	Close()
}

func (f *FS) openDir(dir string) directory {
	if d, ok := f.base.(*disk); ok {
		return rawfile.OpenDir(d.path(dir))
	}
	return anyDirectory{f.base, dir}
}

type anyDirectory struct {
	fsys fs.FS
	dir  string
}

func (d anyDirectory) Stat(base string) (rawfile.Info, error) {
	return rawfile.InfoOf(fs.Stat(d.fsys, join(d.dir, base)))
}

func (anyDirectory) Close() {}
