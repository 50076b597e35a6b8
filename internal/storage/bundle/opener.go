package bundle

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// An Opener opens the bundles of one run. It can keep what it has learnt of a gzipped tar
// file in a folder, so that a later run need not read through one that is unchanged.
// That only saves time, so its failures are silent. The zero value keeps nothing.
type Opener struct {
	Dir string // where earlier runs may have kept something

	spool   storage.Spool
	scanned []*Bundle // read through by this run
}

// A digest is the list of members of a gzipped tar file. In its file, it follows the
// starts of the members and the windows of the marks. Then come its offset and a checksum.
type digest struct {
	Format  int
	Token   string
	Outside []string
	Members []digestMember
	Marks   []mark
}

type digestMember struct {
	Name, Target string
	Mode         fs.FileMode
	Size         int64
	Place        *gzippedPlace
}

const (
	digestFormat  = 2 // The marks of an earlier one may be misplaced.
	digestTrailer = 8 + crc32.Size
	digestPrefix  = "members-" // of the file's name
)

func digestPath(dir string, b *Bundle) string {
	sum := sha256.Sum256([]byte(b.Location))
	return filepath.Join(dir, fmt.Sprintf("%s1-%x", digestPrefix, sum[:12]))
}

// Keep writes into a folder what this run has learnt.
func (o *Opener) Keep(dir string) {
	for _, b := range o.scanned {
		if os.MkdirAll(dir, 0o777) == nil {
			atomicfile.Write(digestPath(dir, b), b.writeDigest)
		}
	}
	o.scanned = nil
}

// ClearKept removes from a folder what any run has kept there.
func ClearKept(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), digestPrefix) {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func (b *Bundle) writeDigest(file io.Writer) (err error) {
	sum := crc32.NewIEEE()
	w := io.MultiWriter(file, sum)
	var written int64
	buffer := make([]byte, 32<<10)
	move := func(offset, size int64) int64 {
		n, copyErr := io.CopyBuffer(w, io.NewSectionReader(b.marks.kept, offset, size), buffer)
		written, err = written+n, errors.Join(err, copyErr)
		return written - n
	}
	d := digest{Format: digestFormat, Token: b.token, Outside: b.Outside, Marks: slices.Clone(b.marks.places)}
	for i, m := range d.Marks {
		d.Marks[i].WindowAt = move(m.WindowAt, int64(m.Window))
	}
	for name, n := range b.nodes {
		member := digestMember{Name: name, Target: n.target, Mode: n.mode, Size: n.size}
		if n.gzipped != nil {
			member.Place = &gzippedPlace{n.gzipped.Offset, move(n.gzipped.KeptAt, n.gzipped.Kept), n.gzipped.Kept}
		}
		d.Members = append(d.Members, member)
	}
	err = errors.Join(err, gob.NewEncoder(w).Encode(d), binary.Write(w, binary.BigEndian, written))
	return errors.Join(err, binary.Write(file, binary.BigEndian, sum.Sum32()))
}

// recall adds the members of a bundle from its digest, if there is a sound one of this content.
func (o *Opener) recall(b *Bundle) (bool, error) {
	if o.Dir == "" {
		return false, nil
	}
	file, err := os.Open(digestPath(o.Dir, b))
	if err != nil {
		return false, nil
	}
	d, ok := readDigest(file)
	if !ok || d.Format != digestFormat || d.Token != b.token {
		file.Close()
		return false, nil
	}
	b.Outside, b.marks = d.Outside, &marks{kept: file, places: d.Marks}
	for _, member := range d.Members {
		n := &node{mode: member.Mode, size: member.Size, target: member.Target}
		if member.Place != nil {
			b.locateGzipped(n, member.Place)
		}
		if err := b.place(member.Name, n); err != nil {
			return false, err
		}
	}
	return true, nil
}

func readDigest(file *os.File) (d digest, ok bool) {
	info, err := file.Stat()
	if err != nil {
		return d, false
	}
	var trailer [digestTrailer]byte
	if _, err := file.ReadAt(trailer[:], info.Size()-digestTrailer); err != nil {
		return d, false
	}
	sum := crc32.NewIEEE()
	io.Copy(sum, io.NewSectionReader(file, 0, info.Size()-crc32.Size))
	if sum.Sum32() != binary.BigEndian.Uint32(trailer[8:]) {
		return d, false
	}
	list := io.NewSectionReader(file, int64(binary.BigEndian.Uint64(trailer[:])), info.Size())
	return d, gob.NewDecoder(bufio.NewReader(list)).Decode(&d) == nil
}
