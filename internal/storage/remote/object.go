package remote

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// whole stands for the end of a file, wherever that is.
const whole = math.MaxInt64

// An object is one file of a tree. It holds every reply to the first that the run
// had, so that no two contents are ever mixed.
type object struct {
	*tree
	ctx    context.Context
	name   string
	url    string
	listed entry
	known  atomic.Pointer[record] // nil until it is known to be up to date
}

func (t *tree) object(ctx context.Context, name string) *object {
	dir, base := filename.Split(name)
	return &object{tree: t, ctx: ctx, name: name, url: t.server.url(name), listed: t.listings.held(dir).find(base)}
}

// Describe returns the exact size of the file.
func (o *object) Describe() (storage.Info, error) {
	_, base := filename.Split(o.name)
	if o.listed.Size >= 0 && !o.cache.doubts(func() string { return o.url }) {
		return storage.NewInfo(base, o.listed.Size, 0o444, o.listed.Token), nil
	}
	r, err := o.describe()
	if err != nil {
		return nil, o.fail(err)
	}
	return storage.NewInfo(base, r.Size, 0o444, r.token()), nil
}

func (o *object) describe() (*record, error) {
	defer o.locks.lock(o.name, 0)()
	err := o.recall()
	if err == nil && o.known.Load() == nil {
		err = o.askHead()
	}
	if r := o.known.Load(); err == nil && (r == nil || r.Size < 0 && !r.HasStart) {
		_, err = o.fetchBlocks(0, 1)
	}
	if err == nil && o.known.Load().Size < 0 { // Only counting can tell.
		_, err = o.copy(io.Discard, 0, whole)
	}
	return o.known.Load(), err
}

// fail remembers an error for the rest of the run, so that every reader meets the same.
func (o *object) fail(err error) error {
	if errors.Is(err, errChanged) {
		o.cache.drop(keyOf(o.url, 0))
	}
	o.failed.Store(strings.Clone(o.name), err)
	return failure(err)
}

// recall takes up the cache's record if it is up to date. Where the listing cannot
// tell that, the server is asked. The caller holds the lock of the first block.
func (o *object) recall() error {
	if err, failed := o.failed.Load(o.name); failed {
		return err.(error)
	}
	if o.known.Load() != nil {
		return nil
	}
	k := keyOf(o.url, 0)
	r := decodeRecord(o.cache.get(k))
	switch {
	case r == nil:
	case r.Run == o.run:
		o.use(r)
	case o.cache.doubted[k] || r.Listed != o.listed.Token:
	case r.Listed != "":
		o.use(r)
	case r.vouch() && !r.Doubtful:
		return o.confirm(r)
	}
	return nil
}

func (o *object) confirm(r *record) error {
	header, err := o.head()
	if header == nil {
		return err
	}
	if now, _ := factsOf(header); !now.vouch() || now.contradicts(r.facts) {
		return o.accept(header)
	}
	r.Run = o.run
	o.save(r)
	return nil
}

func (o *object) askHead() error {
	header, err := o.head()
	if header == nil {
		return err
	}
	return o.accept(header)
}

// head returns neither a header nor an error if only a GET can tell.
func (o *object) head() (header http.Header, err error) {
	err = o.ask(o.ctx, func() (err error) {
		header, err = o.server.head(o.ctx, o.name)
		return err
	})
	if isRefusal(err) && !isAbsence(err) && !errors.Is(err, errFolder) {
		return nil, nil
	}
	return header, err
}

// accept holds a reply against what is known, or makes a record of the first.
func (o *object) accept(header http.Header) error {
	now, _ := factsOf(header)
	if r := o.known.Load(); r != nil {
		if now.contradicts(r.facts) {
			return fetch.Final(errChanged)
		}
		return nil
	}
	if now.contradicts(facts{Size: o.listed.Size}) {
		return fetch.Final(errChanged)
	}
	if o.isMessage(now) {
		return fetch.Final(errMessage)
	}
	blur := o.listed.Blur
	if o.listed.Token == "" {
		blur = time.Second
	}
	now.Size = max(now.Size, o.listed.Size)
	doubtful := isFresh(header, blur) || o.listed.About.excludes(now.Size)
	o.save(&record{facts: now, Version: rand.Text(), Listed: o.listed.Token, Run: o.run, Doubtful: doubtful})
	return nil
}

// errMessage is a kind of errChanged, so that the cache forgets the reply.
var errMessage = fmt.Errorf("%w, or a message came in its place: the reply has not the size that is listed", errChanged)

// isMessage recognises an error message that is no web page: it has neither a file's
// date or ETag, nor the size in the listing. A wrong size alone may be a stale listing's.
func (o *object) isMessage(f facts) bool { return !f.vouch() && o.listed.About.excludes(f.Size) }

func (o *object) use(r *record) {
	o.known.Store(r)
	if r.mayMislead() {
		o.doubted.Store(strings.Clone(o.name), nil)
	}
}

func (o *object) save(r *record) {
	o.use(r)
	o.cache.put(keyOf(o.url, 0), r.encode(), r.mayMislead())
}

// copy writes a range of the file to w, and returns how much of it the file has. It
// goes on from where a reply broke off.
func (o *object) copy(w io.Writer, from, to int64) (int64, error) {
	at := from
	for ended := false; !ended && at < min(to, o.size()); {
		err := o.ask(o.ctx, func() (err error) {
			var n int64
			n, ended, err = o.copyReply(w, at, to)
			at += n
			if n >= 1<<20 && o.ctx.Err() == nil && !o.ignoresRanges.Load() && !storage.IsFailure(err) {
				return nil // So much progress earns a fresh count of attempts.
			}
			return err
		})
		if err != nil {
			return at - from, err
		}
		if r := *o.known.Load(); ended && r.Size < 0 {
			r.Size = at
			if o.isMessage(r.facts) {
				return at - from, errMessage
			}
			o.save(&r)
		}
	}
	return at - from, nil
}

// size returns whole if it is not known.
func (o *object) size() int64 {
	if r := o.known.Load(); r != nil && r.Size >= 0 {
		return r.Size
	}
	return whole
}

var errShort = errors.New("the reply broke off: it is shorter than the server said")

// copyReply makes one request. It reports whether the file ended.
func (o *object) copyReply(w io.Writer, from, to int64) (n int64, ended bool, err error) {
	span := "bytes=" + strconv.FormatInt(from, 10) + "-"
	if to < whole {
		span += strconv.FormatInt(min(to, o.size())-1, 10)
	}
	header, body, err := o.server.get(o.ctx, o.name, span)
	if errors.Is(err, fetch.StatusError(http.StatusRequestedRangeNotSatisfiable)) { // It is empty, or has shrunk.
		span = ""
		header, body, err = o.server.get(o.ctx, o.name, span)
	}
	if err != nil {
		return 0, false, err
	}
	defer body.Close()
	if err := o.accept(header); err != nil {
		return 0, false, err
	}
	_, offset := factsOf(header)
	ranged := header.Get("Content-Range") != ""
	if offset > from {
		return 0, false, fmt.Errorf("the server sent the range from byte %d, not %d", offset, from)
	}
	if !ranged && span != "" && (from > 0 || to < o.size()) {
		o.ignoresRanges.Store(true)
	}
	content := o.client.Prompt(body)
	if _, err := io.CopyN(io.Discard, content, from-offset); err == io.EOF {
		return 0, false, errShort
	} else if err != nil {
		return 0, false, err
	}
	n, err = io.Copy(w, io.LimitReader(content, min(to, o.size())-from))
	switch short := from+n < min(to, o.size()); {
	case err != nil || !short:
		return n, false, err
	case o.size() == whole && (!ranged || n == 0):
		return n, true, nil
	case ranged && n > 0: // A server may send less of a range than it was asked for.
		return n, o.size() == whole, nil
	}
	return n, false, errShort
}

// The first block is small, since it is all that is read of most files.
const (
	firstBlock = 16 << 10
	blockSize  = 64 << 10
)

func blockAt(offset int64) int64 {
	if offset < firstBlock {
		return 0
	}
	return 1 + offset/blockSize
}

func startOf(block int64) int64 {
	if block < 2 {
		return block * firstBlock
	}
	return (block - 1) * blockSize
}

// fetchBlocks fetches and keeps the blocks from first up to end. It returns as many
// of them as are worth holding in memory. The file's last block is short.
func (o *object) fetchBlocks(first, end int64) ([][]byte, error) {
	cutter := &cutter{object: o, block: first}
	_, err := o.copy(cutter, startOf(first), startOf(end))
	if err == nil && cutter.block < end {
		cutter.cut()
	}
	return cutter.blocks, err
}

// A cutter cuts what is written to it into blocks.
type cutter struct {
	object  *object
	block   int64
	pending []byte
	blocks  [][]byte
}

func (c *cutter) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		size := int(startOf(c.block+1) - startOf(c.block))
		n := min(len(rest), size-len(c.pending))
		c.pending, rest = append(c.pending, rest[:n]...), rest[n:]
		if len(c.pending) == size {
			c.cut()
		}
	}
	return len(data), nil
}

func (c *cutter) cut() {
	c.object.keep(c.block, c.pending)
	if len(c.blocks) < maxAhead {
		c.blocks = append(c.blocks, c.pending)
	}
	c.block, c.pending = c.block+1, nil
}

// isText goes by the names of labels, tables and the like.
func isText(name string) bool {
	return filename.HasExt(name, "LBL", "TAB", "CAT", "FMT", "TXT", "CSV", "ASC", "MD5", "SFD")
}

// keep puts a block into the cache, which is not to become a copy of the data. It
// has the starts of files, the texts, and what is picked out of a bundle.
func (o *object) keep(block int64, data []byte) {
	r := *o.known.Load()
	if block == 0 {
		r.HasStart, r.start = true, data
		o.save(&r)
		return
	}
	k, value := keyOf(o.url, block), append([]byte(r.Version), data...)
	switch {
	case block == 1 || isText(o.name):
		o.cache.put(k, value, false)
	case o.ignoresRanges.Load(): // To get it again would cost all that lies before it.
		o.cache.hold(k, value, spooled{})
	case filename.HasExt(o.name, "ZIP", "TAR", "ISO") && !filename.Gzipped(o.name):
		o.cache.put(k, value, false)
	}
}

// cached returns a block of a file whose record is known.
func (o *object) cached(block int64) (data []byte, ok bool) {
	r := o.known.Load()
	switch {
	case r == nil:
		return nil, false
	case startOf(block) >= o.size():
		return nil, true
	case block == 0:
		return r.start, r.HasStart
	}
	return bytes.CutPrefix(o.cache.get(keyOf(o.url, block)), []byte(r.Version))
}
