package remote

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/html"

	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// parseListing reads the listing that was asked for at a path, and came from a URL.
// hasEnd says that the protocol would have shown a text that was cut short.
func parseListing(text []byte, from *url.URL, asked string, hasEnd bool) ([]entry, error) {
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("[")) {
		return parseJSON(text)
	}
	p := readPage(text)
	// A proxy may pass on a part as if it were whole, and then only the tags tell.
	if p.opened && !p.closed && (!hasEnd || p.openLists > 0) {
		return nil, errors.New("the reply broke off: the listing has no end")
	}
	entries, plain := p.entries(from, asked)
	// A page that does not call itself a listing is one if it is little but names that link to themselves.
	isBare := len(entries) > 0 && plain && p.prose < 200+100*len(entries)
	if !listingTitle.MatchString(p.title) && !p.leadsUp && !isBare {
		return nil, fetch.Final(noListing{errors.New("the server sent a web page that is no listing")})
	}
	return entries, nil
}

// parseJSON reads nginx's JSON, whose sizes are exact.
func parseJSON(text []byte) ([]entry, error) {
	var listed []struct {
		Name, Type, Mtime string
		Size              *int64
	}
	if err := json.Unmarshal(text, &listed); err != nil {
		return nil, fmt.Errorf("the listing is not nginx's JSON: %v", err)
	}
	entries := make([]entry, len(listed))
	for i, l := range listed {
		entries[i] = entry{Name: l.Name, IsDir: l.Type == "directory", Size: -1, Blur: time.Second}
		if l.Type == "file" && l.Size != nil && l.Mtime != "" {
			entries[i].Size, entries[i].Token = max(*l.Size, -1), fmt.Sprint(*l.Size, " ", l.Mtime)
		}
	}
	return entries, nil
}

// A page is the parts of an HTML listing that matter.
type page struct {
	title          string
	links          []*link
	prose          int  // how much text lies outside the links
	leadsUp        bool // it has a listing's link to the parent folder
	opened, closed bool // it has the tags that start and end a document
	openLists      int  // how many of the elements that hold the lines of a listing have not ended
}

type link struct {
	href, text string
	line       *strings.Builder // the text around it: its time and size
}

var (
	listingTitle = regexp.MustCompile(`(?i)^\s*(index of\b|directory listing\b|\S+ - /)`)
	parentText   = regexp.MustCompile(`(?i)^\s*(\.\./?|\[?(to )?parent directory\]?)\s*$`)
	clockTime    = regexp.MustCompile(`\d:\d\d`)
)

// readPage gives each link the line that it stands in. IIS puts the time and the
// size before a name, and the others after it.
func readPage(text []byte) *page {
	p := &page{}
	line := new(strings.Builder)
	var open *link
	var inTitle, inPre bool
	for tokens := html.NewTokenizer(bytes.NewReader(text)); tokens.Next() != html.ErrorToken; {
		token := tokens.Token()
		starts := token.Type != html.EndTagToken
		if holdsLines[token.Data] && token.Type == html.StartTagToken {
			p.openLists++
		}
		if holdsLines[token.Data] && token.Type == html.EndTagToken {
			p.openLists--
		}
		switch {
		case token.Type == html.TextToken && inTitle:
			p.title += token.Data
		case token.Type == html.TextToken && open != nil:
			open.text += token.Data
		case token.Type == html.TextToken:
			p.prose += len(strings.Join(strings.Fields(token.Data), " "))
			line.WriteString(" ")
			for i, part := range strings.Split(token.Data, "\n") {
				if i > 0 && inPre {
					line = new(strings.Builder)
				}
				line.WriteString(part)
			}
		case token.Type == html.CommentToken || token.Type == html.DoctypeToken:
		case token.Data == "a" && starts:
			open = &link{href: attribute(token, "href"), line: line}
			p.links = append(p.links, open)
		case token.Data == "a" && open != nil:
			p.leadsUp = p.leadsUp || parentText.MatchString(open.text)
			open = nil
		case token.Data == "title":
			inTitle = starts
		case token.Data == "html":
			p.opened, p.closed = p.opened || starts, !starts
		case token.Data == "pre":
			inPre, line = starts, new(strings.Builder)
		case endsLine[token.Data]:
			line = new(strings.Builder)
		}
	}
	return p
}

var holdsLines = map[string]bool{"pre": true, "table": true, "ul": true}

var endsLine = map[string]bool{"br": true, "tr": true, "li": true, "hr": true, "p": true, "table": true, "h1": true}

func attribute(token html.Token, name string) string {
	for _, a := range token.Attr {
		if a.Key == name {
			return strings.TrimSpace(a.Val)
		}
	}
	return ""
}

// entries returns the links that lead one step down, and whether each shows its own
// name. No link is ever followed: an entry is asked for by its name, under the URL
// that the user gave.
func (p *page) entries(from *url.URL, asked string) (entries []entry, plain bool) {
	plain = true
	folder := strings.TrimSuffix(from.Path, "/") + "/"
	base := from.ResolveReference(&url.URL{Path: folder})
	position := map[string]int{}
	for _, l := range p.links {
		target, err := base.Parse(l.href)
		if err != nil { // Some servers leave a percent sign or a colon as it is.
			target = base.ResolveReference(&url.URL{Path: l.href})
		}
		dir, name := path.Split(strings.TrimSuffix(target.Path, "/"))
		isChild := strings.EqualFold(dir, folder) || dir == asked
		if !isChild || !strings.EqualFold(target.Hostname(), from.Hostname()) || !isPlainName(name) {
			continue
		}
		details := strings.Join(strings.Fields(l.line.String()), " ")
		e := entry{Name: name, IsDir: strings.HasSuffix(target.Path, "/") || strings.Contains(details, "<dir>"), Size: -1}
		if clockTime.MatchString(details) && !e.IsDir {
			e.Token, e.Blur = details, time.Minute
			e.About = roughSizeIn(details)
		}
		shown := strings.TrimRight(strings.TrimSpace(l.text), "/@")
		plain = plain && (shown == name || shown == "")
		// A name may also be linked from its icon, or from a text above the listing.
		if i, seen := position[name]; !seen {
			position[name] = len(entries)
			entries = append(entries, e)
		} else if e.Token != "" || e.IsDir {
			entries[i] = e
		}
	}
	return entries, plain
}

// A roughSize is what a rounded size may stand for. The zero value allows any.
type roughSize struct{ Least, Most int64 }

func (r roughSize) excludes(size int64) bool {
	return r.Most > 0 && size >= 0 && (size < r.Least || size > r.Most)
}

var (
	sizeAfterTime = regexp.MustCompile(` \d?\d:\d\d(?: [AP]M)? (\d{1,15}|[\d.]{1,5}[KMG])$`)
	units         = map[string]float64{"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30}
)

// roughSizeIn reads the size that ends a line of Apache, nginx or IIS.
func roughSizeIn(line string) roughSize {
	match := sizeAfterTime.FindStringSubmatch(line)
	if match == nil {
		return roughSize{}
	}
	digits := strings.TrimRight(match[1], "KMG")
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return roughSize{}
	}
	unit := units[match[1][len(digits):]]
	// The margin covers rounding, and a server that counts in thousands.
	return roughSize{Least: int64((number - 1) * unit * 0.9), Most: int64((number + 1) * unit)}
}
