package inventory

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/hashlist"
)

// Marks hold the uses of a volume's files and rows, at 8 bytes of memory for each, or 24
// with their details. They are added, then sealed, and then safe for concurrent use.
type Marks struct {
	outcomes hashlist.List // the digest of a place, with an outcome in its lowest bits
	marks    []mark        // in their place, if there are details
	details  *scratch      // nil if only the outcomes are kept
	size     int64         // of details
}

const outcomeMask = 7

type mark struct {
	place   uint64 // a digest of the path and the line
	offset  int64  // of the use's code and product in the details
	length  int32
	outcome Outcome
}

// NewMarks keeps codes and products too if detailed is set, in a temporary file.
func NewMarks(detailed bool) (m *Marks, err error) {
	m = &Marks{}
	if detailed {
		m.details, err = newScratch()
	}
	return m, err
}

// Close removes the temporary file.
func (m *Marks) Close() error {
	if m.details == nil {
		return nil
	}
	return m.details.close()
}

var seed = maphash.MakeSeed()

func placeOf(path string, line int) uint64 {
	return (maphash.String(seed, path) + uint64(line)*(outcomeMask+1)) &^ outcomeMask
}

// Add notes a use of the file at path or, unless line is 0, of the row on that line.
func (m *Marks) Add(path string, line int, use Use) {
	place := placeOf(path, line)
	if m.details == nil {
		m.outcomes.Add(place | uint64(use.Outcome))
		return
	}
	text := strings.Join([]string{use.Code, use.Product.Collection, use.Product.ID, use.Product.Path}, "\x00")
	m.details.WriteString(text) // The flush tells of any failure.
	m.marks = append(m.marks, mark{place: place, offset: m.size, length: int32(len(text)), outcome: use.Outcome})
	m.size += int64(len(text))
}

// Seal ends the adding.
func (m *Marks) Seal() error {
	m.outcomes.Seal()
	slices.SortFunc(m.marks, func(a, b mark) int {
		return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.offset, b.offset))
	})
	if m.details == nil {
		return nil
	}
	return m.details.Flush()
}

func (m *Marks) outcomesAt(place uint64) (uses []Use) {
	for _, found := range m.outcomes.Like(place) {
		if found&^outcomeMask == place {
			uses = append(uses, Use{Outcome: Outcome(found & outcomeMask)})
		}
	}
	return uses
}

// Uses returns what [Marks.Add] noted for a file or row. With details, that is in the
// order in which it came.
func (m *Marks) Uses(path string, line int) (uses []Use, err error) {
	place := placeOf(path, line)
	if m.details == nil {
		return m.outcomesAt(place), nil
	}
	for _, found := range hashlist.Find(m.marks, place, func(one *mark) uint64 { return one.place }) {
		use, err := m.read(found)
		if err != nil {
			return nil, err
		}
		uses = append(uses, use)
	}
	return uses, nil
}

func (m *Marks) read(found mark) (Use, error) {
	text := make([]byte, found.length)
	if _, err := m.details.file.ReadAt(text, found.offset); err != nil {
		return Use{}, err
	}
	parts := strings.SplitN(string(text), "\x00", 4)
	return Use{found.outcome, parts[0], Product{Collection: parts[1], ID: parts[2], Path: parts[3]}}, nil
}
