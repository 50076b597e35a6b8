package site

import (
	"context"
	"fmt"
	"html/template"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

const (
	pageSize    = 48 // fills rows of two, three and four
	previewSize = 8  // products on a collection's own page
)

// A sheet is one page of a collection's list, with the pages of its products.
type sheet struct {
	collection *collectionEntry
	number     int      // from 1
	items      []string // their paths
	pages      []string // of those items

	before, after string // the pages of the products on either side, or ""
}

// sheetOf cuts a sheet from all the items of a collection.
func sheetOf(collection *collectionEntry, items []string, number int) *sheet {
	first, end := (number-1)*pageSize, min(number*pageSize, len(items))
	s := &sheet{collection: collection, number: number, items: items[first:end]}
	for _, item := range s.items {
		s.pages = append(s.pages, productPage(item))
	}
	if first > 0 {
		s.before = productPage(items[first-1])
	}
	if end < len(items) {
		s.after = productPage(items[end])
	}
	return s
}

func (s *sheet) list() string { return listPage(s.collection.page, s.number) }

// task leaves out the collection's total, since a new total needs no item to be read.
func (s *sheet) task() *task {
	c := s.collection
	return &task{
		name: fmt.Sprintf("%x-%d", digest(c.page), s.number), sources: s.items,
		files:   append(slices.Clip(s.pages), s.list()),
		context: fmt.Sprintf("%q %q %q", c.below(), s.before, s.after),
	}
}

func (s *sheet) position(i int) position {
	at := position{trail: s.collection.below(), page: s.pages[i], list: s.list(), previous: s.before, next: s.after}
	if i > 0 {
		at.previous = s.pages[i-1]
	}
	if i+1 < len(s.pages) {
		at.next = s.pages[i+1]
	}
	return at
}

// updateSheet brings a sheet's pages up to date. It reads no item if the last build's memo still holds.
func (b *builder) updateSheet(ctx context.Context, s *sheet) (*memo, error) {
	t := s.task()
	m := b.memory.recall(t)
	if m == nil || !b.stillHolds(m) {
		fresh, err := b.writeProducts(ctx, s)
		if err != nil {
			return nil, err
		}
		m = fresh
	} else {
		b.out.keep(s.pages...)
	}
	if m.Total == s.collection.products {
		b.out.keep(s.list())
		return m, nil
	}
	if err := b.writeList(s, m.Cards); err != nil {
		return nil, err
	}
	m.Total = s.collection.products
	return m, b.memory.store(t, m)
}

// writeProducts returns a memo that still lacks its stamps and its total.
func (b *builder) writeProducts(ctx context.Context, s *sheet) (*memo, error) {
	m, list := &memo{Records: make([]record, len(s.items))}, make(cards, len(s.items))
	needs := make([]premises, len(s.items))
	workers := 1
	if s.collection.sheets() == 1 {
		workers = 0 // No other sheet keeps the other cores busy.
	}
	err := parallel.Each(ctx, workers, numbers(0, len(s.items)-1), func(i int) error {
		item, err := b.catalog.Item(s.items[i])
		if err == nil {
			needs[i] = premisesOf(item)
			list[i], m.Records[i], err = b.writeProduct(item, s.position(i))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	b.read.Add(int64(len(list)))
	for _, each := range needs {
		m.Premises.add(each)
	}
	m.Verdicts = b.judge(m.Premises)
	m.Cards, m.Cover = list.deck(), list.cover()
	if s.number == 1 {
		m.Preview = list[:min(len(list), previewSize)].deck()
	}
	return m, nil
}

// numbers counts from first to last, both included.
func numbers(first, last int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for n := first; n <= last; n++ {
			if !yield(n) {
				return
			}
		}
	}
}

type listView struct {
	frame
	Tabs        tabs
	Collection  string
	First, Last int
	Cards       deck
	Pager       pager
}

func (b *builder) writeList(s *sheet, cards deck) error {
	c := s.collection
	l := linker{s.list(), c.Path}
	skipped := (s.number - 1) * pageSize
	v := listView{
		frame: b.frame(l, fmt.Sprintf("%s, page %d", c.title, s.number), c.trail),
		Tabs:  c.tabs(l), Collection: c.title,
		First: skipped + 1, Last: skipped + cards.Count, Cards: cards,
		Pager: newPager(s.number, c.sheets(), func(n int) template.URL { return l.to(listPage(c.page, n)) }),
	}
	v.RemoteImages = cards.RemoteImages
	return b.render(l.page, "list", &v)
}
