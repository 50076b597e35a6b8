package crawl

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
)

// A location is a clean absolute path, or an HTTP or HTTPS URL.
type location string

func (l location) isWeb() bool {
	return strings.HasPrefix(string(l), "http://") || strings.HasPrefix(string(l), "https://")
}

// A space relates locations to the place where the walk started.
type space struct {
	base      location // the start's folder, with a final separator
	published *url.URL // that folder's address, from the start's self link
	hosts     []string // those that a URL argument led to

	isForgiving bool // a backslash in a relative href is a slash
}

func (s *space) holds(at location) bool { return strings.HasPrefix(string(at), string(s.base)) }

// name returns a location as findings show it.
func (s *space) name(at location) string {
	if at.isWeb() {
		if rest, ok := strings.CutPrefix(string(at), string(s.base)); ok && rest != "" {
			return href.Unescape(rest)
		}
		return string(at)
	}
	if rest, ok := strings.CutPrefix(string(at), string(s.base)); ok {
		return filepath.ToSlash(rest)
	}
	if rest, err := filepath.Rel(string(s.base), string(at)); err == nil {
		return filepath.ToSlash(rest)
	}
	return string(at)
}

// resolve returns where a reference in the document at from leads, or "" for
// what cannot be followed: s3: and the like, and files from the web.
func (s *space) resolve(from location, ref string) location {
	if !from.isWeb() && href.IsRelative(ref) {
		if s.isForgiving {
			ref = strings.ReplaceAll(ref, `\`, "/")
		}
		if end := strings.IndexAny(ref, "?#"); end >= 0 {
			ref = ref[:end]
		}
		return location(filepath.Join(string(from), "..", filepath.FromSlash(href.Unescape(ref))))
	}
	u, err := url.Parse(ref)
	if err != nil || ref == "" {
		return ""
	}
	if base, err := url.Parse(string(from)); err == nil && from.isWeb() {
		u = base.ResolveReference(u)
	}
	u.Fragment = ""
	switch {
	case (u.Scheme == "http" || u.Scheme == "https") && u.Host != "":
		if copy := s.localCopy(u); copy != "" {
			return copy
		}
		return location(u.String())
	case from.isWeb(), u.Host != "" && u.Host != "localhost", u.Scheme != "" && u.Scheme != "file":
		return ""
	case u.Path == "":
		return from
	}
	path := filepath.FromSlash(u.Path)
	if filepath.VolumeName(path[1:]) != "" { // file:///C:/...
		path = path[1:]
	}
	return location(filepath.Clean(path))
}

// localCopy returns the file on disk that will be published at u, if any.
func (s *space) localCopy(u *url.URL) location {
	if s.published == nil || u.Host != s.published.Host || u.RawQuery != "" {
		return ""
	}
	path := u.JoinPath().Path // without dot segments
	at := location(filepath.Join(string(s.base), filepath.FromSlash(href.Relative(s.published.Path, path))))
	if s.holds(at) || (filepath.Ext(path) == ".json" && isFile(string(at))) {
		return at
	}
	return ""
}

// reachable says whether the user has allowed a location to be read.
func (c *crawler) reachable(at location) bool {
	if !at.isWeb() || c.Online {
		return at != ""
	}
	return slices.ContainsFunc(c.space.hosts, func(host string) bool { return strings.HasPrefix(string(at), host) })
}
