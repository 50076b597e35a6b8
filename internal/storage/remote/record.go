package remote

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// facts are what a reply says of the whole of its file.
type facts struct {
	Size     int64 // -1 if it does not say
	ETag     string
	Modified string
}

var (
	contentRange = regexp.MustCompile(`^bytes (\d+)-\d+/(\d+|\*)$`)
	// Old Apaches start an ETag with an inode, which differs between the machines of one site.
	inode = regexp.MustCompile(`^[0-9a-f]+-([0-9a-f]+-[0-9a-f]{13})$`)
)

// factsOf also returns the offset in the file at which the reply's body starts.
func factsOf(header http.Header) (f facts, offset int64) {
	tag := strings.Trim(strings.TrimPrefix(header.Get("ETag"), "W/"), `"`)
	tag = inode.ReplaceAllString(strings.TrimSuffix(tag, "-gzip"), "$1")
	f = facts{Size: -1, ETag: tag, Modified: header.Get("Last-Modified")}
	length := header.Get("Content-Length")
	if parts := contentRange.FindStringSubmatch(header.Get("Content-Range")); parts != nil {
		offset, _ = strconv.ParseInt(parts[1], 10, 64)
		length = parts[2]
	}
	if size, err := strconv.ParseInt(length, 10, 64); err == nil && size >= 0 {
		f.Size = size
	}
	return f, offset
}

// contradicts reports whether two replies cannot be of the same content.
func (f facts) contradicts(other facts) bool {
	differ := func(a, b string) bool { return a != b && a != "" && b != "" }
	return f.Size != other.Size && min(f.Size, other.Size) >= 0 ||
		differ(f.ETag, other.ETag) || differ(f.Modified, other.Modified)
}

// vouch reports whether the facts would differ after a change.
func (f facts) vouch() bool { return f.ETag != "" || f.Modified != "" }

// isFresh reports whether a file was sent within the very span of time in which it
// last changed.
func isFresh(header http.Header, span time.Duration) bool {
	modified, err := http.ParseTime(header.Get("Last-Modified"))
	if err != nil || span == 0 {
		return false
	}
	sent, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		sent = time.Now()
	}
	return sent.Truncate(span).Equal(modified.Truncate(span))
}

// A record is what the cache knows of a file.
type record struct {
	facts
	Version  string // on each of its blocks, so that those of other content are not taken
	Listed   string // its token in the listing
	Run      string // the last that asked the server
	Doubtful bool
	HasStart bool

	start []byte // the first block
}

// token changes when the file may have.
func (r *record) token() string {
	if !r.vouch() || r.Doubtful {
		return r.Version
	}
	return fmt.Sprintf("%d %s %s", r.Size, r.ETag, r.Modified)
}

// mayMislead reports whether a later run would believe a listing that misses a change.
// Without a token in the listing, every run looks at the record anyway.
func (r *record) mayMislead() bool { return r.Doubtful && r.Listed != "" }

func (r *record) encode() []byte {
	text, _ := json.Marshal(r)
	return append(append(text, '\n'), r.start...)
}

func decodeRecord(value []byte) *record {
	text, start, _ := bytes.Cut(value, []byte("\n"))
	r := &record{start: start}
	if json.Unmarshal(text, r) != nil {
		return nil
	}
	return r
}
