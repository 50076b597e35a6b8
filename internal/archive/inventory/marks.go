package inventory

import (
	"cmp"
	"hash/maphash"
	"slices"
	"sort"
	"strings"
)

// Marks hold the uses of a volume's files and rows, at 24 bytes of memory for each.
// All are added before the first is looked up.
type Marks struct {
	marks   []mark
	sorted  bool
	details *scratch // nil if only the outcomes are kept
	size    int64    // of details
}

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

func placeOf(path string, line int) uint64 { return maphash.String(seed, path) + uint64(line) }

// Add notes a use of the file at path or, unless line is 0, of the row on that line.
func (m *Marks) Add(path string, line int, use Use) {
	added := mark{place: placeOf(path, line), outcome: use.Outcome}
	if m.details != nil {
		text := strings.Join([]string{use.Code, use.Product.Collection, use.Product.ID, use.Product.Path}, "\x00")
		m.details.WriteString(text) // The flush tells of any failure.
		added.offset, added.length = m.size, int32(len(text))
		m.size += int64(len(text))
	}
	m.marks = append(m.marks, added)
}

// Uses returns what [Marks.Add] noted for a file or row, in the order in which it came.
func (m *Marks) Uses(path string, line int) (uses []Use, err error) {
	if !m.sorted {
		slices.SortFunc(m.marks, func(a, b mark) int {
			return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.offset, b.offset))
		})
		m.sorted = true
	}
	place := placeOf(path, line)
	first := sort.Search(len(m.marks), func(i int) bool { return m.marks[i].place >= place })
	for _, found := range m.marks[first:] {
		if found.place != place {
			break
		}
		use, err := m.read(found)
		if err != nil {
			return nil, err
		}
		uses = append(uses, use)
	}
	return uses, nil
}

func (m *Marks) read(found mark) (Use, error) {
	if m.details == nil {
		return Use{Outcome: found.outcome}, nil
	}
	if err := m.details.Flush(); err != nil {
		return Use{}, err
	}
	text := make([]byte, found.length)
	if _, err := m.details.file.ReadAt(text, found.offset); err != nil {
		return Use{}, err
	}
	parts := strings.SplitN(string(text), "\x00", 4)
	return Use{found.outcome, parts[0], Product{Collection: parts[1], ID: parts[2], Path: parts[3]}}, nil
}
