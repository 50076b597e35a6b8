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
	listing    *listing
	number     int      // from 1
	items      []string // their paths
	pages      []string // of those items

	before, after string // the pages of the products on either side, or ""
}

// sheetOf cuts a sheet from one of a collection's listings.
func sheetOf(collection *collectionEntry, list *listing, number int) *sheet {
	items := list.items
	first, end := (number-1)*list.sheetSize, min(number*list.sheetSize, len(items))
	s := &sheet{collection: collection, listing: list, number: number, items: items[first:end]}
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

func (s *sheet) list() string { return s.listing.page(s.number) }

// task leaves out the collection's totals, since a new total needs no item to be read.
func (s *sheet) task() *task {
	return &task{
		name: fmt.Sprintf("%x-%d", digest(s.listing.page(1)), s.number), sources: s.items,
		files:   append(slices.Clip(s.pages), s.list()),
		context: fmt.Sprintf("%q %q %q", s.collection.below(), s.before, s.after),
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
	if m.Totals == s.collection.totals() {
		b.out.keep(s.list())
		return m, nil
	}
	if err := b.writeList(s, m.Cards); err != nil {
		return nil, err
	}
	m.Totals = s.collection.totals()
	return m, b.memory.store(t, m)
}

// writeProducts returns a memo that still lacks its stamps and its totals.
func (b *builder) writeProducts(ctx context.Context, s *sheet) (*memo, error) {
	m, list := &memo{Records: make([]record, len(s.items))}, make(cards, len(s.items))
	needs := make([]premises, len(s.items))
	workers := 1
	if s.listing.sheets() == 1 {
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
	Tabs               tabs
	Collection, Listed string
	First, Last, Total int
	Cards              deck
	Pager              pager
}

func (b *builder) writeList(s *sheet, cards deck) error {
	c := s.collection
	l := linker{s.list(), c.Path}
	skipped := (s.number - 1) * s.listing.sheetSize
	listed, tab, title := "Products", "products", c.title
	if s.listing.isEarlier {
		listed, tab, title = "Earlier versions", "earlier", c.title+", earlier versions"
	}
	v := listView{
		frame: b.frame(l, fmt.Sprintf("%s, page %d", title, s.number), c.trail),
		Tabs:  c.tabs(l, tab), Collection: c.title, Listed: listed,
		First: skipped + 1, Last: skipped + cards.Count, Total: len(s.listing.items), Cards: cards,
		Pager: newPager(s.number, s.listing.sheets(), func(n int) template.URL { return l.to(s.listing.page(n)) }),
	}
	v.RemoteImages = cards.RemoteImages
	return b.render(l.page, "list", &v)
}
