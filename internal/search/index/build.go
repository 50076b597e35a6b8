package index

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// format changes whenever the tables, or what goes into them, do.
const format = "3"

// Products are numbered from 0 in the order of the catalogue's links, which is
// the order of every answer. The product table is narrow, to be quick to scan.
// Products that share all their descriptive words share a facet.
const schema = `
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -32000;
CREATE TABLE summary (json BLOB);
CREATE TABLE product (n INTEGER PRIMARY KEY, facet INTEGER, start INTEGER, stop INTEGER,
	wavelength_low REAL, wavelength_high REAL, altitude_low REAL, altitude_high REAL);
CREATE TABLE record (n INTEGER PRIMARY KEY, json BLOB);
CREATE TABLE shape (n INTEGER PRIMARY KEY, wkb BLOB);
CREATE TABLE term (topic TEXT, word TEXT, owner INTEGER); -- owner: n for an id, else a facet
CREATE TABLE property (name TEXT, chunk INTEGER, json BLOB);  -- the values of chunkSize products
CREATE VIRTUAL TABLE box USING rtree (id, west, east, south, north); -- id: n * maxBoxes + part
`

const indexes = `
CREATE INDEX product_facet ON product (facet);
CREATE INDEX product_start ON product (start, stop, facet);
CREATE INDEX product_stop ON product (stop, start, facet);
CREATE INDEX term_word ON term (topic, word, owner);
CREATE INDEX property_name ON property (name, chunk);
`

const (
	chunkSize = 512
	// hasFootprint is the topic of the term that marks such products.
	hasFootprint filter.Topic = "footprint"
	// maxSkipped bounds the findings kept about unreadable items.
	maxSkipped = 20
)

// A summary is the part of an index that is held in memory.
type summary struct {
	Title      string
	DataSets   []*DataSet
	Size       int             // how many products there are
	Properties map[string]bool // the names of those that any product has
	Unreadable int             // how many items were left out
	Skipped    []diag.Finding  // the first of them
}

// An entry is an item, ready to be inserted.
type entry struct {
	*Product
	terms      []term
	record     []byte
	shape      []byte
	properties map[string][]byte // as JSON
	href       string            // of its main asset
	fault      *diag.Finding
}

// A builder keeps its first error.
type builder struct {
	summary
	tx         *sql.Tx
	statements map[string]*sql.Stmt
	facets     map[string]int
	chunk      map[string][][]byte // JSON values by property, then by product
	err        error
}

// build writes the index of a catalogue to an empty file.
func build(ctx context.Context, catalog *published.Catalog, file string) (err error) {
	db, err := sql.Open("sqlite", address(file, ""))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	db.SetMaxOpenConns(1) // the pragmas belong to a connection
	if _, err := db.ExecContext(ctx, schema); err != nil {
		return err
	}
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	b := &builder{
		summary:    summary{Title: catalog.Root.Title, Properties: map[string]bool{}},
		tx:         tx,
		statements: map[string]*sql.Stmt{},
		facets:     map[string]int{},
		chunk:      map[string][][]byte{},
	}
	for _, collection := range catalog.Collections {
		if err := b.addCollection(ctx, catalog, collection); err != nil {
			return err
		}
	}
	b.flushChunk()
	text, err := json.Marshal(b.summary)
	b.exec("INSERT INTO summary VALUES (?)", text)
	if err := errors.Join(err, b.err); err != nil {
		return err
	}
	if _, err := b.tx.ExecContext(ctx, indexes); err != nil {
		return err
	}
	return b.tx.Commit()
}

func (b *builder) exec(statement string, args ...any) {
	if b.err == nil && b.statements[statement] == nil {
		b.statements[statement], b.err = b.tx.Prepare(statement)
	}
	if b.err == nil {
		_, b.err = b.statements[statement].Exec(args...)
	}
}

func (b *builder) addCollection(ctx context.Context, catalog *published.Catalog, c *published.Collection) error {
	d := newDataSet(c)
	d.First = b.Size
	b.DataSets = append(b.DataSets, d)
	seen := map[term]bool{} // the words that d shows

	var walkErr error
	names := func(yield func(string) bool) { walkErr = catalog.ItemPaths(c, yield) }
	err := parallel.Map(ctx, 0, names,
		func(name string) (entry, error) { return readEntry(catalog, d, name), nil },
		func(e entry) error {
			if e.fault == nil {
				b.add(e)
				d.include(e, seen)
				return b.err
			}
			b.Unreadable++
			if b.Unreadable <= maxSkipped {
				b.Skipped = append(b.Skipped, *e.fault)
			}
			return nil
		})
	for _, list := range d.Words {
		slices.Sort(list)
	}
	return errors.Join(err, walkErr)
}

func readEntry(catalog *published.Catalog, d *DataSet, name string) (e entry) {
	item, err := catalog.Item(name)
	if err == nil {
		e.Product, e.terms = newProduct(item)
		e.DataSet, e.href = d, MainAsset(item.Assets).Href
		e.properties = properties(item, e.Product, e.terms)
		e.record, err = json.Marshal(e.Product)
	}
	if err == nil && len(boxes(e.Footprint)) > 0 {
		e.terms = append(e.terms, term{topic: hasFootprint})
		e.shape, err = wkb.Marshal(e.Footprint)
	}
	if err != nil {
		fault := diag.Warnf("item-not-indexed", name, 0, "searches will not find this item: %v", err).
			WithHint("run 'pds3stac validate' on the catalogue, or convert its volume again")
		return entry{fault: &fault}
	}
	for _, id := range []string{d.ID, d.Collection} {
		e.terms = append(e.terms, term{filter.DataSetID, filter.Fold(id)})
	}
	return e
}

// include adds a product to the summary of its data set.
func (d *DataSet) include(e entry, seen map[term]bool) {
	for topic, list := range e.Words {
		for _, word := range list {
			t := term{topic, filter.Fold(word)}
			if !seen[t] {
				seen[t] = true
				d.Words[topic] = append(d.Words[topic], word)
			}
		}
	}
	d.Wavelength, d.Altitude = widen(d.Wavelength, e.Wavelength), widen(d.Altitude, e.Altitude)
	if d.Count == 0 && href.IsRemote(e.href) {
		d.Remote = e.href
	}
	d.Remote = commonFolder(d.Remote, e.href)
	d.Count++
}

const insertTerm = "INSERT INTO term VALUES (?, ?, ?)"

func (b *builder) add(e entry) {
	n := b.Size
	row := []any{n, b.facet(e.terms), milliseconds(e.Start), milliseconds(e.Stop)}
	for _, r := range []*filter.Range{e.Wavelength, e.Altitude} {
		if r == nil {
			row = append(row, nil, nil)
		} else {
			row = append(row, r.Low, r.High)
		}
	}
	b.exec("INSERT INTO product VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row...)
	b.exec("INSERT INTO record VALUES (?, ?)", n, e.record)
	b.exec(insertTerm, filter.FullID, filter.Fold(e.FullID()), n)
	for _, id := range slices.Compact([]string{filter.Fold(e.ID), filter.Fold(e.Item)}) {
		b.exec(insertTerm, filter.ProductID, id, n)
	}
	if e.shape != nil {
		b.exec("INSERT INTO shape VALUES (?, ?)", n, e.shape)
		for part, box := range boxes(e.Footprint) {
			b.exec("INSERT INTO box VALUES (?, ?, ?, ?, ?)",
				n*maxBoxes+part, box.Left(), box.Right(), box.Bottom(), box.Top())
		}
	}
	for name, value := range e.properties {
		if b.chunk[name] == nil {
			b.chunk[name] = slices.Repeat([][]byte{[]byte("null")}, chunkSize)
		}
		b.chunk[name][n%chunkSize] = value
	}
	b.Size++
	if b.Size%chunkSize == 0 {
		b.flushChunk()
	}
}

func milliseconds(t time.Time) sql.NullInt64 {
	return sql.NullInt64{Int64: t.UnixMilli(), Valid: !t.IsZero()}
}

// facet returns the number of a set of terms, and stores the terms if they are new.
func (b *builder) facet(terms []term) int {
	var key strings.Builder
	for _, t := range terms {
		key.WriteString(string(t.topic) + "\x00" + t.word + "\x00")
	}
	facet, known := b.facets[key.String()]
	if !known {
		facet = len(b.facets)
		b.facets[key.String()] = facet
		for _, t := range terms {
			b.exec(insertTerm, t.topic, t.word, facet)
		}
	}
	return facet
}

// flushChunk writes one JSON array for each property, so that a comparison
// reads only the properties that it names.
func (b *builder) flushChunk() {
	for _, name := range slices.Sorted(maps.Keys(b.chunk)) {
		array := fmt.Appendf(nil, "[%s]", bytes.Join(b.chunk[name], []byte(",")))
		b.exec("INSERT INTO property VALUES (?, ?, ?)", name, (b.Size-1)/chunkSize, array)
		b.Properties[name] = true
	}
	clear(b.chunk)
}
