package crawl

import (
	"context"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

// A Document is an item, a collection or a catalogue, as [Walk] found it.
type Document struct {
	Body map[string]any // to be read only: the walk may still be following its links
	Text []byte         // nil for a member of a page

	Noun       string // "item", "collection" or "catalogue"
	ID         string
	Collection string // its own id, or that of the collection that it belongs to
	Name       string // as findings name it: from the start's folder, if it lies there
	Place      string // its absolute path or its URL

	Top      Top
	Above    []Lister       // from the start down to what listed it
	Findings []diag.Finding // if there is a validator

	space *space
}

// A Lister is a catalogue or a collection above a document.
type Lister struct {
	Place, ID    string
	IsCollection bool
}

// Top is the document at which the walk began, and where its own root and parent links lead, if it has any.
type Top struct{ Place, Root, Parent string }

// Resolve returns the absolute path or the URL that an href of the document leads to, or "".
func (d *Document) Resolve(ref string) string { return string(d.space.resolve(location(d.Place), ref)) }

// Within returns the name of what an absolute href leads to, if that lies in the start's folder.
func (d *Document) Within(ref string) (name string, ok bool) {
	at := d.space.resolve(location(d.Place), ref)
	return d.space.name(at), at != "" && d.space.holds(at) && !strings.Contains(ref, "#")
}

// Walk follows the links that [Validate] does. It calls work for each document, in
// parallel, and collect on the results in the order of the links, so that a
// document comes before all below it. What cannot be read or reached goes to report.
func Walk[T any](
	ctx context.Context, target string, o Options, report diag.Reporter,
	work func(*Document) (T, error), collect func(T) error,
) error {
	c, start, err := begin(ctx, target, o, report)
	if err != nil {
		return err
	}
	type outcome struct {
		value    T
		failures []diag.Finding
	}
	err = parallel.Map(ctx, c.Workers, c.walk(start), func(t task) (out outcome, err error) {
		e := c.newExam(t)
		switch {
		case e.kind != "":
			out.value, err = work(e.public())
		case e.findings != nil:
			out.failures = e.findings
		default:
			out.failures = []diag.Finding{diag.Errorf("link-type", e.file, 0, "the file is not STAC")}
		}
		return out, err
	}, func(out outcome) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if out.failures == nil {
			return collect(out.value)
		}
		for _, f := range out.failures {
			report(f)
		}
		return nil
	})
	if err == nil {
		c.noticeChange(start)
	}
	return err
}

func (e *exam) public() *Document {
	d := &Document{
		Body: e.document.body, Text: e.document.text, Noun: nouns[e.kind], ID: e.id, Collection: e.collection,
		Name: e.file, Place: string(e.document.at), Findings: e.findings, space: &e.space,
	}
	if lister := e.task.lister; lister != nil {
		d.Above = make([]Lister, lister.depth+1)
		for n := lister; n != nil; n = n.lister {
			d.Above[n.depth] = Lister{string(n.at), n.id, n.kind == collection}
			d.Top = Top{string(n.at), string(n.root), string(n.parent)}
		}
	} else {
		d.Top = Top{d.Place, d.Resolve(firstLink(d.Body, "root")), d.Resolve(firstLink(d.Body, "parent"))}
	}
	return d
}
