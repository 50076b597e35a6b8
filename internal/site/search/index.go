package search

import (
	"encoding/json"
	"fmt"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// An Index gathers the rows of all products, in any order, and then writes
// them. The same rows always give the same files.
type Index struct {
	entries []*entry
	kinds   map[kindKey]*knownKind
	spool   spool
}

// An entry is what stays in memory of a row.
type entry struct {
	id          string
	key         uint64
	kind        *knownKind
	start, stop int64
	dated       bool
	box         Box

	position                         int64 // of its texts, in this order
	facts, names, shape, parts, card int32 // their sizes

	cardFile   uint64 // the key of the first entry in the file that holds its card
	cardNumber int32  // its position there
	place      uint64 // its rank in the order by place
}

type kindKey struct {
	collection *published.Collection
	text       string
}

type knownKind struct {
	kind
	collection *published.Collection
	key        uint64
	number     int // its position in the list of kinds
}

// NewIndex returns an empty index, which must be closed.
func NewIndex() *Index {
	return &Index{kinds: map[kindKey]*knownKind{}, spool: spool{limit: mostInMemory}}
}

// Close removes the index's temporary file, if it needed one.
func (ix *Index) Close() error { return ix.spool.close() }

// Add takes the row of one product of a collection.
func (ix *Index) Add(collection *published.Collection, row Row) error {
	k, err := ix.kind(kindKey{collection, row.Kind})
	if err != nil {
		return fmt.Errorf("the search row of %s is damaged: %w", row.ID, err)
	}
	k.Count++
	position, err := ix.spool.add(row.Facts, row.Names, row.Shape, row.Parts, row.Card)
	if err != nil {
		return err
	}
	ix.entries = append(ix.entries, &entry{
		id: row.ID, key: row.Key ^ k.key, kind: k, // an item may be in two collections
		start: row.Start, stop: row.Stop, dated: row.Dated, box: row.Box, position: position,
		facts: int32(len(row.Facts)), names: int32(len(row.Names)), shape: int32(len(row.Shape)),
		parts: int32(len(row.Parts)), card: int32(len(row.Card)),
	})
	return nil
}

func (ix *Index) kind(key kindKey) (*knownKind, error) {
	if k := ix.kinds[key]; k != nil {
		return k, nil
	}
	k := &knownKind{collection: key.collection, key: keyOf(key.collection.Path + "\n" + key.text)}
	if err := json.Unmarshal([]byte(key.text), &k.kind); err != nil {
		return nil, err
	}
	k.Name = nameOf(k.key)
	ix.kinds[key] = k
	return k, nil
}

// texts are those of a [Row].
type texts struct{ facts, names, shape, parts, card []byte }

func (ix *Index) read(e *entry) (t texts, err error) {
	rest, err := ix.spool.read(e.position, int(e.facts+e.names+e.shape+e.parts+e.card))
	if err != nil {
		return t, err
	}
	t.facts, rest = rest[:e.facts], rest[e.facts:]
	t.names, rest = rest[:e.names], rest[e.names:]
	t.shape, rest = rest[:e.shape], rest[e.shape:]
	t.parts, t.card = rest[:e.parts], rest[e.parts:]
	return t, nil
}
