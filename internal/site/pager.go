package site

import "html/template"

// A pager leads to the first, the last and the nearest pages of a list.
type pager struct {
	Number, Pages  int
	Previous, Next template.URL
	Steps          []step
}

// A step is a page. The zero step is a gap, and the current one has no URL.
type step struct {
	Number int
	URL    template.URL
}

func newPager(number, pages int, url func(int) template.URL) pager {
	const near = 2
	p := pager{Number: number, Pages: pages}
	if number > 1 {
		p.Previous = url(number - 1)
	}
	if number < pages {
		p.Next = url(number + 1)
	}
	for n := 1; n <= pages; n++ {
		switch {
		case n == number:
			p.Steps = append(p.Steps, step{Number: n})
		case n > 1 && n < number-near-1: // a gap stands for two pages or more
			p.Steps = append(p.Steps, step{})
			n = number - near - 1
		case n > number+near && n < pages-1:
			p.Steps = append(p.Steps, step{})
			n = pages - 1
		default:
			p.Steps = append(p.Steps, step{n, url(n)})
		}
	}
	return p
}
