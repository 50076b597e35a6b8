package volume

import (
	"bufio"
	"cmp"
	"crypto/md5"
	"encoding/hex"
	"hash/crc32"
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/hashlist"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// Checksums are the MD5 digests that a volume states for its files.
type Checksums struct {
	Tables []string // the files that state them

	v       *Volume
	digests []digest // by path
	byName  recipe.Index
}

type digest struct {
	path     uint64 // folded
	spelling uint32
	md5      [md5.Size]byte
}

// A Checksum is one line of a checksum table.
type Checksum struct {
	Path  string // from the volume's root
	MD5   string // in lower case
	Table string
	Line  int
}

// Checksums reads the volume's checksum tables, once: only the first caller gets
// findings. Their lines need no label, since a digest is plain to see.
func (v *Volume) Checksums(report diag.Reporter) *Checksums {
	v.checksumsOnce.Do(func() {
		c := &Checksums{v: v}
		for _, dir := range []string{"INDEX", "", "DOCUMENT", "EXTRAS"} {
			for name := range v.FS.List(dir).Files() {
				if !namedAsChecksums(name) {
					continue
				}
				before := len(c.digests)
				for sum := range v.checksumsIn(name, report) {
					d := digestOf(sum.Path)
					hex.Decode(d.md5[:], []byte(sum.MD5))
					c.digests = append(c.digests, d)
					c.byName.Add(sum.Path, recipe.Key(sum.MD5, sum.Path))
				}
				if len(c.digests) > before {
					c.Tables = append(c.Tables, name)
				}
			}
		}
		slices.SortFunc(c.digests, func(a, b digest) int { return cmp.Compare(a.path, b.path) })
		c.byName.Seal()
		v.checksums = c
	})
	return v.checksums
}

func digestOf(name string) digest {
	d := digest{path: filename.Hash(name), spelling: crc32.ChecksumIEEE([]byte(name))}
	if filename.Gzipped(name) { // The digest of X is not that of X.gz.
		d.path = ^d.path
	}
	return d
}

func namedAsChecksums(name string) bool {
	_, base := filename.Split(filename.Fold(name))
	return containsAny(base, "MD5", "CHECKSUM", "CHKSUM") &&
		filename.HasExt(name, "", "TAB", "TXT", "MD5", "CSV", "LST", "LIS", "SUM", "ASC")
}

// MD5 returns the digest stated for a file, in lower-case hexadecimal. It gives
// none where the tables contradict one another.
func (c *Checksums) MD5(name string) (string, bool) {
	key := digestOf(name)
	stated := hashlist.Find(c.digests, key.path, func(d *digest) uint64 { return d.path })
	inexact := func(d digest) bool { return d.spelling != key.spelling }
	dir, base := filename.Split(name)
	// Where two files differ only in case, each needs a line of its own.
	if slices.ContainsFunc(stated, inexact) && len(c.v.FS.List(dir).Named(base)) > 1 {
		stated = slices.DeleteFunc(slices.Clone(stated), inexact)
	}
	if len(stated) == 0 || slices.ContainsFunc(stated, func(d digest) bool { return d.md5 != stated[0].md5 }) {
		return "", false
	}
	return hex.EncodeToString(stated[0].md5[:]), true
}

// All reads the tables again and yields their lines.
func (c *Checksums) All() iter.Seq[Checksum] {
	return func(yield func(Checksum) bool) {
		for _, table := range c.Tables {
			for sum := range c.v.checksumsIn(table, func(diag.Finding) {}) {
				if !yield(sum) {
					return
				}
			}
		}
	}
}

func (v *Volume) checksumsIn(table string, report diag.Reporter) iter.Seq[Checksum] {
	unreadable := func(line int, why string) {
		report(diag.Warnf("checksum-table-unreadable", table, line, "%s", why).
			WithHint("a line holds an MD5 digest of 32 hexadecimal digits and a path inside the volume"))
	}
	return func(yield func(Checksum) bool) {
		file, err := v.FS.Open(table)
		if err != nil {
			unreadable(0, "cannot read the file: "+storage.Cause(err).Error())
			return
		}
		defer file.Close()
		lines := bufio.NewScanner(file)
		lines.Buffer(nil, 1<<20)
		lines.Split(scanAnyLine)
		at := locator{v: v}
		started := false // a label or a header may come first
		line := 1
		for ; lines.Scan(); line++ {
			text := strings.Trim(lines.Text(), " \t\r\x00\x1a\ufeff")
			name, sum := parseChecksum(text)
			switch {
			case line == 1 && (strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff")):
				unreadable(line, "the file is in UTF-16; save it as ASCII or UTF-8")
				return
			case name != "" && escapes(name):
				unreadable(line, "the path "+name+" leads outside the volume")
			case name != "":
				started = true
				if !yield(Checksum{Path: at.locate(name), MD5: sum, Table: table, Line: line}) {
					return
				}
			case started && text != "" && text[0] != '#':
				unreadable(line, "the line has no digest or no path")
			}
		}
		if err := lines.Err(); err != nil {
			unreadable(line, "cannot read on: "+storage.Cause(err).Error())
		}
	}
}
