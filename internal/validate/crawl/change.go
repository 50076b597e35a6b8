package crawl

import (
	"hash/maphash"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A witness is a file that is read again at the end, to see whether the catalogue has changed.
type witness struct {
	at     location
	digest uint64
}

// remember makes a witness of the start, of a collection, or of any catalogue on disk.
// The documents of an API are made afresh for each request, and need never be the same.
func (c *crawler) remember(t task) {
	isWorthReading := t.lister == nil || !t.at.isWeb() || kindOf(t.document.body) == collection
	if isWorthReading && !c.hasAPI && !t.isServed {
		c.witnesses = append(c.witnesses, witness{t.at, maphash.Bytes(c.seed, t.document.text)})
	}
}

// noticeChange reports a catalogue that was not the same from the start of the run to its end.
func (c *crawler) noticeChange(s start) {
	warn := func(file, message string) {
		c.report(diag.Warnf("catalogue-changed", file, 0, "%s, so the findings may be wrong or incomplete", message))
	}
	if c.isUnsettled {
		warn("", "a change to the catalogue was under way, or had been left unfinished")
		return
	}
	for _, w := range c.witnesses {
		text, _, err := c.readText(w.at)
		isGone := err != nil && !w.at.isWeb() // a server's failure is no sign of a change
		if isGone || (err == nil && maphash.Bytes(c.seed, text) != w.digest) {
			warn(c.space.name(w.at), "the file changed during the run")
			return
		}
	}
	if c.space.base.isWeb() {
		return
	}
	if revision, isSettled := published.Revision(string(c.space.base)); !isSettled || revision != s.revision {
		warn("", "the catalogue changed during the run")
	}
}
