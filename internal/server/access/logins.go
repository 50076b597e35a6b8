package access

import (
	"cmp"
	"context"
	"log"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
)

// The routes at which a session starts and ends.
const (
	LoginPath  = "/pdap/login"
	LogoutPath = "/pdap/logout"
)

const cookieName = "pds3stac_session"

// A Visitor is whoever sent a request. The zero value is nobody, on a server that has no users.
type Visitor struct {
	Name      string // empty for nobody
	Groups    []string
	HasLogins bool // The server has users.
	IsSafe    bool // The connection is fit for a password.
	IsBasic   bool // The name came with its password, not from a session.

	hasExpired  bool // The request has the cookie of a session that is over.
	isEmbedding bool // A browser wants the answer as a picture in a page.
}

type visitorKey struct{}

// VisitorOf returns who [Logins.Identify] found to have sent a request.
func VisitorOf(r *http.Request) Visitor {
	v, _ := r.Context().Value(visitorKey{}).(Visitor)
	return v
}

// Logins knows the users of a server, and their sessions.
type Logins struct {
	roster   *roster
	sessions *sessions
	brake    brake
	proxies  Proxies
	base     *url.URL
	origins  *http.CrossOriginProtection
	now      func() time.Time
	log      *log.Logger
}

// NewLogins reads a file of users. baseURL may be empty.
func NewLogins(file, baseURL string, proxies Proxies, now func() time.Time, logger *log.Logger) (*Logins, error) {
	users, err := newRoster(file, logger)
	if err != nil {
		return nil, err
	}
	base, err := url.Parse(baseURL)
	if err != nil {
		return nil, err
	}
	l := &Logins{
		roster: users, sessions: newSessions(), brake: brake{clients: map[netip.Prefix]*client{}},
		proxies: proxies, base: base, origins: http.NewCrossOriginProtection(), now: now, log: logger,
	}
	if base.Host != "" {
		err = l.origins.AddTrustedOrigin(base.Scheme + "://" + base.Host)
	}
	return l, err
}

// hasPassword splits the query itself, since a parser would drop a pair that is badly encoded.
func hasPassword(address *url.URL) bool {
	for pair := range strings.FieldsFuncSeq(address.RawQuery, func(r rune) bool { return r == '&' || r == ';' }) {
		name, _, _ := strings.Cut(pair, "=")
		name = strings.Trim(href.Unescape(name), " +")
		if strings.EqualFold(name, "password") || strings.EqualFold(name, "passwd") {
			return true
		}
	}
	return address.User != nil
}

// Identify returns the request with its [Visitor], or a [*Denial] if it has a password that is not taken.
func (l *Logins) Identify(r *http.Request) (*http.Request, error) {
	if hasPassword(r.URL) {
		return nil, loginDenial(http.StatusBadRequest, "a password in a URL is refused, since URLs are kept in logs "+
			"and histories; use HTTP Basic, or POST it to "+LoginPath)
	}
	v := Visitor{HasLogins: true, IsSafe: l.proxies.peerOf(r).isSafe}
	v.isEmbedding = r.Header.Get("Sec-Fetch-Dest") == "image"
	var u *user
	name, password, isBasic := r.BasicAuth()
	cookie, _ := r.Cookie(cookieName)
	switch {
	case isBasic:
		var err error
		u, err = l.check(r, name, password)
		if err != nil {
			return nil, err
		}
	case cookie != nil && v.IsSafe:
		u = l.sessions.userOf(cookie.Value, l.roster.current(), l.now())
		v.hasExpired = u == nil
	}
	if u != nil {
		v.Name, v.Groups, v.IsBasic = u.name, u.groups, isBasic
	}
	return r.WithContext(context.WithValue(r.Context(), visitorKey{}, v)), nil
}

// check is the one place where a password is tried.
func (l *Logins) check(r *http.Request, name, password string) (u *user, err error) {
	from := l.proxies.peerOf(r)
	if !from.isSafe {
		return nil, loginDenial(http.StatusForbidden, "passwords are refused over plain HTTP; "+
			"the server needs --tls-cert and --tls-key, or --proxy with the address of a proxy that speaks HTTPS")
	}
	wasTried := l.brake.try(r.Context(), from.address, func() bool {
		u = l.roster.check(name, password)
		return u != nil
	})
	if !wasTried {
		return nil, loginDenial(http.StatusTooManyRequests, "too many have failed from this address; wait a little")
	}
	if u == nil {
		l.log.Printf("warning: a login from %s failed", from.address) // The name may be a password in the wrong field.
		return nil, loginDenial(http.StatusUnauthorized, "the name or the password is wrong")
	}
	return u, nil
}

var errOtherSite = loginDenial(http.StatusForbidden, "the request comes from a page of another site")

// LogIn starts a session and sets its cookie, or returns a [*Denial].
func (l *Logins) LogIn(w http.ResponseWriter, r *http.Request, name, password string) error {
	if l.origins.Check(r) != nil {
		return errOtherSite
	}
	if name == "" && password == "" {
		name, password, _ = r.BasicAuth()
	}
	if name == "" {
		return loginDenial(http.StatusBadRequest, "give USERNAME and PASSWORD in the body of the request")
	}
	u, err := l.check(r, name, password)
	if err != nil {
		return err
	}
	l.replaceSession(w, r, l.sessions.start(u, l.now()), int(sessionLife.Seconds()))
	return nil
}

// LogOut ends the session of a request, if it has one, or returns a [*Denial].
func (l *Logins) LogOut(w http.ResponseWriter, r *http.Request) error {
	if l.origins.Check(r) != nil {
		return errOtherSite
	}
	l.replaceSession(w, r, "", -1)
	return nil
}

func (l *Logins) replaceSession(w http.ResponseWriter, r *http.Request, token string, seconds int) {
	if old, err := r.Cookie(cookieName); err == nil {
		l.sessions.end(old.Value)
	}
	KeepPrivate(w.Header())
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: token, MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Path:   cmp.Or(strings.TrimSuffix(l.base.EscapedPath(), "/"), "/"),
		Secure: l.proxies.peerOf(r).isHTTPS || l.base.Scheme == "https",
	})
}
