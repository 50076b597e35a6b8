package index

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io/fs"
	"strings"

	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// A builder makes one segment.
type builder struct {
	*segment
	dataSet        *DataSet
	body           []byte
	columns, loose columnSet[string]
	words          columnSet[filter.Topic]
	stored         map[string]part // by the bytes of a column, since most loose ones equal the exact ones
}

// buildSegment reads the items of a run, and returns their segment and its body.
func buildSegment(catalog *published.Catalog, r *run) (*segment, []byte, error) {
	b := &builder{
		segment: &segment{Names: r.names, Stamp: r.stamp, Kinds: map[string]filter.Kinds{}},
		dataSet: r.dataSet,
		columns: columnSet[string]{}, loose: columnSet[string]{}, words: columnSet[filter.Topic]{},
		stored: map[string]part{},
	}
	for _, name := range r.paths {
		item, err := catalog.Item(name)
		if err == nil {
			err = b.add(item)
		}
		if err != nil {
			b.skip(name, err)
		}
	}
	for name, column := range b.columns {
		for _, value := range column.Values {
			b.Kinds[name] |= filter.KindsOf(value)
		}
	}
	var errs [4]error
	b.Rows, errs[0] = encodePart(b, b.rows)
	b.Columns, errs[1] = b.columns.store(b)
	b.Loose, errs[2] = b.loose.store(b)
	b.Topics, errs[3] = b.words.store(b)
	b.Size, b.Checksum = int64(len(b.body)), crc32.ChecksumIEEE(b.body)
	return b.segment, b.body, errors.Join(errs[:]...)
}

func (b *builder) skip(name string, err error) {
	b.Skipped = append(b.Skipped,
		diag.Warnf("item-not-indexed", name, 0, "searches will not find this item: %v", err).
			WithHint("run 'pds3stac validate' on the catalogue, or convert its volume again"))
	// A file that could not be read may be readable next time, though it has not changed.
	var unread *fs.PathError
	if errors.As(err, &unread) && !errors.Is(err, fs.ErrNotExist) {
		b.Names, b.Stamp = "", ""
	}
}

func (b *builder) add(item *published.Item) error {
	p, terms := newProduct(item, b.dataSet)
	r := row{
		Start: p.Start.UTC(), Stop: p.Stop.UTC(), Wavelength: p.Wavelength, Altitude: p.Altitude,
		Boxes: filter.Boxes(p.Footprint),
	}
	record, err := json.Marshal(p)
	if err != nil {
		return err
	}
	if len(r.Boxes) > 0 {
		shape, err := wkb.Marshal(p.Footprint)
		if err != nil {
			return err
		}
		r.Shape = b.append(shape)
	}
	r.Record = b.append(record)
	b.rows = append(b.rows, r)

	for name, value := range item.Properties {
		b.columns.set(name, b.Count, value)
	}
	b.columns.set(IDColumn, b.Count, item.ID)
	b.columns.set(CollectionColumn, b.Count, b.dataSet.Collection)
	for name, value := range looseProperties(item, p, terms) {
		b.loose.set(strings.ToLower(name), b.Count, value)
	}
	for topic, list := range terms {
		b.words.set(topic, b.Count, oneOrList(list))
	}
	b.Summary.include(p.Description)
	data := MainAsset(item.Assets).Href
	if b.Count == 0 {
		b.Remote = data
	}
	b.Remote = commonFolder(b.Remote, data)
	b.Count++
	return nil
}

// oneOrList spares the memory of a list of one.
func oneOrList(words []string) any {
	if len(words) == 1 {
		return words[0]
	}
	return words
}

func (b *builder) append(data []byte) part {
	p := part{Offset: int64(len(b.body)), Size: uint32(len(data)), Checksum: crc32.ChecksumIEEE(data)}
	b.body = append(b.body, data...)
	return p
}

func encodePart[T any](b *builder, value T) (part, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	p, known := b.stored[data.String()]
	if !known {
		p = b.append(data.Bytes())
		b.stored[data.String()] = p
	}
	return p, err
}

// A columnSet holds the columns of a segment that is being built.
type columnSet[Name comparable] map[Name]*draftColumn

type draftColumn struct {
	filter.Column
	codes map[any]uint16 // by a JSON scalar, or by the jsonText of a list or an object
}

type jsonText string

// set gives a column its JSON value in a row, which is the last row so far.
func (s columnSet[Name]) set(name Name, row int, value any) {
	if value == nil {
		return
	}
	c := s[name]
	if c == nil {
		c = &draftColumn{codes: map[any]uint16{}}
		c.Values = []filter.Value{{}} // Code 0 is null.
		s[name] = c
	}
	key := value
	switch value.(type) {
	case string, float64, bool:
	default:
		text, _ := json.Marshal(value)
		key = jsonText(text)
	}
	if c.codes[key] == 0 {
		c.codes[key] = uint16(len(c.Values))
		c.Values = append(c.Values, filter.ValueOf(value))
	}
	c.fill(row + 1)
	c.Codes[row] = c.codes[key]
}

// fill makes the column null in the rows that it does not reach.
func (c *draftColumn) fill(rows int) {
	c.Codes = append(c.Codes, make([]uint16, rows-len(c.Codes))...)
}

func (s columnSet[Name]) store(b *builder) (parts map[Name]part, err error) {
	parts = make(map[Name]part, len(s))
	for name, column := range s {
		column.fill(b.Count)
		p, encodeErr := encodePart(b, column.Column)
		parts[name], err = p, cmp.Or(err, encodeErr)
	}
	return parts, err
}
