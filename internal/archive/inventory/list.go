package inventory

import (
	"bufio"
	"encoding/csv"
	"encoding/gob"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/base/href"
)

// Header is the first line of an inventory.
const Header = "volume,path,row,outcome,collection,item,code\n"

// A Volume names the volume of some lines.
type Volume struct{ Name, Dir string }

// A List keeps lines in a temporary file, until the fates of their products are known.
type List struct {
	file    *scratch
	encoder *gob.Encoder
	fates   map[productIn]Fate
	refusal string
}

type entry struct {
	Volume Volume
	Line   Line
}

type productIn struct {
	dir     string
	product Product
}

// A Fate is what became of a product that is not published under the id that it
// asked for.
type Fate struct {
	Superseded bool
	ID         string // of its item or, if it has none, of the one that supersedes it
}

// NewList returns an empty list, which must be closed.
func NewList() (*List, error) {
	file, err := newScratch()
	if err != nil {
		return nil, err
	}
	return &List{file: file, encoder: gob.NewEncoder(file), fates: map[productIn]Fate{}}, nil
}

// Close removes the temporary file.
func (l *List) Close() error { return l.file.close() }

// AddLine appends a line.
func (l *List) AddLine(v Volume, line Line) error { return l.encoder.Encode(entry{v, line}) }

// Settle notes the fate of a product of the volume in dir.
func (l *List) Settle(dir string, p Product, fate Fate) {
	p = Product{strings.Clone(p.Path), strings.Clone(p.Collection), strings.Clone(p.ID)}
	l.fates[productIn{dir, p}] = Fate{fate.Superseded, strings.Clone(fate.ID)}
}

// Refuse says that a finding with that code has kept all the products out of the catalogue.
func (l *List) Refuse(code string) { l.refusal = code }

// WriteCSV writes the header, in a call of its own, and then the lines.
func (l *List) WriteCSV(w io.Writer) error {
	if _, err := io.WriteString(w, Header); err != nil {
		return err
	}
	if err := l.file.Flush(); err != nil {
		return err
	}
	decoder := gob.NewDecoder(bufio.NewReader(io.NewSectionReader(l.file.file, 0, math.MaxInt64)))
	table := csv.NewWriter(w)
	for {
		var e entry
		err := decoder.Decode(&e)
		if err == io.EOF {
			table.Flush()
			return table.Error()
		}
		if err != nil {
			return err
		}
		use := l.finalUse(e)
		if l.refusal != "" && use.Outcome > Rejected {
			use = Use{Outcome: Rejected, Code: l.refusal}
		}
		if err := table.Write(cells(e, use)); err != nil {
			return err
		}
	}
}

// finalUse returns the first of a line's greatest uses, once each has met its fate.
func (l *List) finalUse(e entry) (final Use) {
	for i, use := range e.Line.Uses {
		if fate, ok := l.fates[productIn{e.Volume.Dir, use.Product}]; ok {
			use = use.after(fate)
		}
		if i == 0 || use.Outcome > final.Outcome {
			final = use
		}
	}
	return final
}

func (u Use) after(fate Fate) Use {
	u.Product.ID = fate.ID
	switch {
	case u.Outcome < Asset:
	case fate.Superseded:
		u.Outcome, u.Code = Superseded, "product-superseded"
	case u.Outcome == Written:
		u.Code = "id-clash"
	}
	return u
}

func cells(e entry, use Use) []string {
	row := ""
	if e.Line.Row > 0 {
		row = strconv.Itoa(e.Line.Row)
	}
	return []string{
		text(e.Volume.Name), text(e.Line.Path), row, use.Outcome.String(),
		text(use.Product.Collection), text(use.Product.ID), use.Code,
	}
}

// text makes a name fit for a cell: in UTF-8, and no formula.
func text(name string) string {
	if !utf8.ValidString(name) {
		name = href.Escape(name)
	}
	return csvcell.Inert(name)
}

// Join returns a writer that makes one table of several that [List.WriteCSV] writes.
func Join(w io.Writer) io.Writer { return &joiner{Writer: w} }

type joiner struct {
	io.Writer
	hasHeader bool
}

func (j *joiner) Write(text []byte) (int, error) {
	if j.hasHeader && string(text) == Header {
		return len(text), nil
	}
	j.hasHeader = true
	return j.Writer.Write(text)
}
