package recipe

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/hashlist"
)

// A Book gives the recipes of the last reading of a volume, and takes those of this
// one. It only saves time, so a recipe that is damaged is one that is not there. It is
// safe for concurrent use, and a nil Book has and keeps nothing.
type Book struct {
	// Earlier is the stamp of the last reading, or "" if no recipe of it is of use.
	Earlier string

	files  *Index
	old    *os.File
	pages  window        // onto old
	places hashlist.List // of the pages in old; see [placeOf]

	doubted Names  // sorted; see [Book.Close]
	salt    Digest // stands for the state of those, and is like that of no other reading

	mu     sync.Mutex
	writer *bufio.Writer // nil if nothing is kept
}

// A page of the file holds the length and the checksum of what follows, a key, and
// a recipe. The first page is the title, and the last holds the names that are in doubt.
const (
	keyAt    = 8
	recipeAt = 16

	titleKey, doubtsKey Digest = 0, 1
)

// placeOf packs the low half of a page's key with its offset.
func placeOf(key Digest, offset uint32) uint64 { return uint64(key)<<32 | uint64(offset) }

// A Title says which reading a book is of.
type Title struct {
	Settings string // a digest of what all its recipes depend on
	Stamp    string // a digest of those and of the whole volume
}

func (t *Title) carry(c *codec.Codec) { c.Texts(&t.Settings, &t.Stamp) }

// Open reads the book in the file at path, if it has the same settings, and starts the
// next in w, which may be nil. files describes the volume as it is now.
func Open(path string, w io.Writer, title Title, files *Index) *Book {
	b := &Book{files: files, salt: Digest(rand.Uint64())}
	if w != nil {
		b.writer = bufio.NewWriterSize(w, 64<<10)
	}
	b.Put(titleKey, title.carry)
	old, err := os.Open(path)
	if err != nil {
		return b
	}
	b.old, b.pages.file, b.places = old, old, placesIn(old)
	var earlier Title
	isWhole := b.Get(titleKey, earlier.carry) != nil && b.Get(doubtsKey, b.doubted.Carry) != nil
	if isWhole && earlier.Settings == title.Settings {
		b.Earlier = earlier.Stamp
	} else {
		b.places, b.doubted = hashlist.List{}, nil
	}
	return b
}

// placesIn passes over what lies beyond 4 GiB, which only the largest volumes reach.
func placesIn(file io.Reader) (places hashlist.List) {
	reader := bufio.NewReaderSize(file, 64<<10)
	for offset := int64(0); offset <= math.MaxUint32; {
		head, err := reader.Peek(recipeAt)
		if err != nil {
			break
		}
		length, key := binary.LittleEndian.Uint32(head), Digest(binary.LittleEndian.Uint64(head[keyAt:]))
		if length < recipeAt {
			break
		}
		if _, err := reader.Discard(int(length)); err != nil {
			break
		}
		places.Add(placeOf(key, uint32(offset)))
		offset += int64(length)
	}
	places.Seal()
	return places
}

// Key returns the key for a kind of result and what it is of.
func Key(kind, subject string) (key Digest) {
	key.Texts(kind, subject)
	return key
}

// Files returns the digest of the files that bear the names now.
func (b *Book) Files(names Names) Digest {
	d := b.files.Digest(names)
	if slices.ContainsFunc(names, b.doubted.has) {
		d.Add(b.salt)
	}
	return d
}

// A Page is a recipe as it is stored.
type Page []byte

// Get unpacks the recipe with a key. It returns nil if there is none.
func (b *Book) Get(key Digest, carry func(*codec.Codec)) Page {
	if b == nil {
		return nil
	}
	for _, place := range b.places.Like(placeOf(key, 0)) {
		page := b.pageAt(int64(uint32(place)))
		if page != nil && binary.LittleEndian.Uint64(page[keyAt:]) == uint64(key) && codec.Decode(page[recipeAt:], carry) {
			return page
		}
	}
	return nil
}

// pageAt returns nil unless the page is whole.
func (b *Book) pageAt(offset int64) Page {
	head := b.pages.read(offset, recipeAt)
	if head == nil {
		return nil
	}
	page := b.pages.read(offset, int(binary.LittleEndian.Uint32(head)))
	if len(page) < recipeAt || crc32.ChecksumIEEE(page[keyAt:]) != binary.LittleEndian.Uint32(page[4:]) {
		return nil
	}
	return page
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Put adds a recipe for the next reading.
func (b *Book) Put(key Digest, carry func(*codec.Codec)) {
	if b == nil || b.writer == nil {
		return
	}
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	page := codec.Append(append((*buffer)[:0], make([]byte, recipeAt)...), carry)
	*buffer = page
	binary.LittleEndian.PutUint64(page[keyAt:], uint64(key))
	binary.LittleEndian.PutUint32(page, uint32(len(page)))
	binary.LittleEndian.PutUint32(page[4:], crc32.ChecksumIEEE(page[keyAt:]))
	b.Keep(page)
}

// Keep hands on to the next reading a recipe that still holds.
func (b *Book) Keep(page Page) {
	if b.writer == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.writer.Write(page) // Close tells of any failure.
}

// Close takes the paths of the files that may change again without their state showing it.
// No recipe that depends on one holds in the next reading. It returns an error if the new
// book could not all be written.
func (b *Book) Close(doubted ...string) (err error) {
	var names Names
	names.Add(doubted...)
	names.Compact()
	b.Put(doubtsKey, names.Carry)
	if b.writer != nil {
		err = b.writer.Flush()
	}
	if b.old != nil {
		err = errors.Join(err, b.old.Close())
	}
	return err
}
