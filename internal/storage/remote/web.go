package remote

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// maxListing is the size of the largest listing: that of about a million files.
const maxListing = 256 << 20

// A web is an HTTP server.
type web struct {
	client       *fetch.Client
	root, secret string // the URL of its root, without and with credentials
	refusesHead  atomic.Bool
}

var sortOrder = regexp.MustCompile(`^([CODNMSFV]=\w[;&]?)*$`)

// openWeb returns the server of a URL, and the name on it. That of a folder may end in a slash.
func openWeb(client *fetch.Client, address string) (server, string, error) {
	u, err := url.Parse(address)
	switch {
	case err != nil || u.Host == "":
		return nil, "", errors.New("it is not a well-formed URL")
	case !sortOrder.MatchString(u.RawQuery):
		return nil, "", errors.New("the URL of an archive cannot have a query")
	}
	name := path.Clean("/" + u.Path)[1:]
	if strings.HasSuffix(u.Path, "/") {
		name += "/"
	}
	root := url.URL{Scheme: u.Scheme, Host: strings.ToLower(u.Host)}
	w := &web{client: client, root: root.String()}
	root.User = u.User
	w.secret = root.String()
	return w, name, nil
}

func (w *web) url(name string) string { return filename.Join(w.root, href.Escape(name)) }

func (w *web) send(ctx context.Context, method, name string, header http.Header) (*http.Response, error) {
	return w.client.Send(ctx, method, w.secret+"/"+href.Escape(name), header)
}

func (w *web) list(ctx context.Context, dir string) ([]entry, error) {
	folder := strings.TrimPrefix(dir+"/", "/")
	reply, err := w.send(ctx, http.MethodGet, folder, nil)
	if isRefusal(err) && !errors.Is(err, fetch.StatusError(http.StatusUnauthorized)) {
		return nil, fetch.Final(noListing{err})
	}
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	if leadsAbove(reply) {
		return nil, fetch.Final(noListing{errors.New("the server redirected to a folder above")})
	}
	if dir != "" && losesName(reply) {
		return nil, fetch.Final(noListing{errors.New("the server redirected to a folder of another name")})
	}
	text, err := w.client.ReadAll(reply, maxListing)
	if errors.Is(err, fetch.ErrTooLarge) {
		return nil, fetch.Final(fmt.Errorf("its listing is %w of 256 MiB", errLimit))
	}
	if err != nil {
		return nil, err
	}
	hasEnd := reply.ContentLength >= 0 || len(reply.TransferEncoding) > 0 || reply.ProtoMajor > 1 || reply.Uncompressed
	return parseListing(text, reply.Request.URL, "/"+folder, hasEnd)
}

// A noListing says what a server sent in place of a listing.
type noListing struct{ error }

func (noListing) Is(target error) bool { return target == errNoListing }

func (w *web) head(ctx context.Context, name string) (http.Header, error) {
	if w.refusesHead.Load() {
		return nil, nil
	}
	reply, err := w.send(ctx, http.MethodHead, name, fetch.AsStored())
	if errors.Is(err, fetch.StatusError(http.StatusMethodNotAllowed)) ||
		errors.Is(err, fetch.StatusError(http.StatusNotImplemented)) {
		w.refusesHead.Store(true)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	reply.Body.Close()
	switch {
	case isFolder(reply):
		return nil, fetch.Final(errFolder)
	case mayBePage(name, reply.Header), isCompressed(name, reply.Header), reply.ContentLength <= 0:
		return nil, nil
	}
	return reply.Header, nil
}

// isFolder goes by the slash that a server adds to the name of one.
func isFolder(reply *http.Response) bool {
	return strings.HasSuffix(reply.Request.URL.Path, "/"+path.Base(askedFor(reply).Path)+"/")
}

// leadsAbove reports whether a request was sent on to a folder above, such as the home page.
func leadsAbove(reply *http.Response) bool {
	asked, got := askedFor(reply), reply.Request.URL
	folder := strings.TrimSuffix(got.Path, "/") + "/"
	return asked.Host == got.Host && asked.Path != folder && strings.HasPrefix(asked.Path, folder)
}

// losesName reports whether a request for a folder was sent on to a path without its name.
func losesName(reply *http.Response) bool {
	name := path.Base(askedFor(reply).Path)
	return !strings.Contains(strings.ToLower(reply.Request.URL.Path+"/"), strings.ToLower("/"+name+"/"))
}

// askedFor returns the URL of a request before its redirects.
func askedFor(reply *http.Response) *url.URL {
	first := reply.Request
	for first.Response != nil {
		first = first.Response.Request
	}
	return first.URL
}

var pageType = regexp.MustCompile(`(?i)^(text/html|application/xhtml\+xml)`)

func mayBePage(name string, header http.Header) bool {
	return pageType.MatchString(header.Get("Content-Type")) && mediatype.Of(name) != mediatype.HTML
}

// isCompressed is true if a server has compressed a file, though it was asked not to.
// Some say the same of a file that is stored so.
func isCompressed(name string, header http.Header) bool {
	encoding := strings.ToLower(header.Get("Content-Encoding"))
	return encoding != "" && encoding != "identity" && mediatype.Of(name) != "application/gzip"
}

// No label, table or image starts with a tag.
var pageStart = regexp.MustCompile(`^\x{feff}?\s*<[!?A-Za-z]`)

func (w *web) get(ctx context.Context, name, span string) (http.Header, io.ReadCloser, error) {
	header := fetch.AsStored()
	if span != "" {
		header.Set("Range", span)
	}
	reply, err := w.send(ctx, http.MethodGet, name, header)
	if err != nil {
		return nil, nil, err
	}
	if reply.StatusCode == http.StatusPartialContent && isCompressed(name, reply.Header) && span != "" {
		reply.Body.Close() // A range of compressed bytes is of no use.
		return w.get(ctx, name, "")
	}
	content, err := contentOf(name, reply)
	if err != nil {
		reply.Body.Close()
		return nil, nil, err
	}
	return reply.Header, readCloser{content, reply.Body}, nil
}

type readCloser struct {
	io.Reader
	io.Closer
}

// contentOf returns a reply's body as the server stores it, and makes its header say so.
func contentOf(name string, reply *http.Response) (content io.Reader, err error) {
	content = reply.Body
	isPart := reply.StatusCode == http.StatusPartialContent
	switch {
	case isFolder(reply):
		return nil, fetch.Final(errFolder)
	case isPart && !contentRange.MatchString(reply.Header.Get("Content-Range")):
		return nil, errors.New("the server sent a part of the file without saying which")
	case !isPart && reply.StatusCode != http.StatusOK:
		return nil, fetch.StatusError(reply.StatusCode)
	case !isPart:
		reply.Header.Del("Content-Range")
	}
	if isCompressed(name, reply.Header) {
		reply.Header.Del("Content-Length")
		unpacked, err := gzip.NewReader(content)
		if err != nil {
			return nil, fmt.Errorf("cannot undo the encoding %q: %v", reply.Header.Get("Content-Encoding"), err)
		}
		content = storage.Unpacking{Reader: unpacked}
	}
	if _, offset := factsOf(reply.Header); offset > 0 || !mayBePage(name, reply.Header) {
		return content, nil
	}
	// The type alone proves nothing, since some servers give it to every file that they do not know.
	buffered := bufio.NewReader(content)
	start, err := buffered.Peek(512)
	switch {
	case err != nil && err != io.EOF:
		return nil, err
	case pageStart.Match(start):
		return nil, fetch.Final(errPage)
	}
	return buffered, nil
}
