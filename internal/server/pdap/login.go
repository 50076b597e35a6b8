package pdap

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// returnField holds the page to which a browser goes back after it has logged in or out.
const returnField = "RETURN_TO"

// A loginPage is the form to log in, or for a user the button to log out.
type loginPage struct {
	frame
	Name, Fault, ReturnTo string
}

// loginLink leads from a page to the login form, and from there back to the page's search, if it has one.
func (f frame) loginLink(route string, form url.Values) string {
	link := f.Root + strings.TrimPrefix(access.LoginPath, "/")
	if len(form) == 0 {
		return link
	}
	return link + "?" + url.Values{returnField: {strings.TrimPrefix(route, "/") + "?" + form.Encode()}}.Encode()
}

// returnTo returns the page that a request wants to go back to. It is always a search on this server.
func returnTo(r *http.Request) string {
	route, search, _ := strings.Cut("/"+rawValue(r.Form, returnField), "?")
	form, err := url.ParseQuery(search)
	if err != nil || (route != MetadataPath && route != FilesPath) {
		route, form = MetadataPath, url.Values{query.ReturnType: {string(query.HTML)}}
	}
	return strings.TrimPrefix(route, "/") + "?" + form.Encode()
}

// rawValue returns a value as it was sent, since a blank at its end may belong to a password.
func rawValue(form url.Values, name string) string {
	for _, spelling := range slices.Sorted(maps.Keys(form)) {
		if filter.Fold(spelling) == name {
			return form.Get(spelling)
		}
	}
	return ""
}

// ServeLogin shows the form, and starts a session for whoever posts a name and its password.
func (s *Service) ServeLogin(w http.ResponseWriter, r *http.Request) {
	_, formErr := readForm(r)
	if r.Method != http.MethodPost {
		s.sendLoginPage(w, r, nil)
		return
	}
	if formErr != nil { // Its text may quote the password.
		http.Error(w, "Malformed request: send USERNAME and PASSWORD as a form", http.StatusBadRequest)
		return
	}
	name := strings.TrimSpace(rawValue(r.PostForm, "USERNAME"))
	s.endLogin(w, r, s.Logins.LogIn(w, r, name, rawValue(r.PostForm, "PASSWORD")), "Logged in")
}

// ServeLogout ends a session.
func (s *Service) ServeLogout(w http.ResponseWriter, r *http.Request) {
	_, _ = readForm(r) // A body that cannot be read must not keep a session open.
	s.endLogin(w, r, s.Logins.LogOut(w, r), "Logged out")
}

// endLogin answers a program with a line of text, and the form with a page.
func (s *Service) endLogin(w http.ResponseWriter, r *http.Request, err error, done string) {
	isFromPage := rawValue(r.Form, returnField) != ""
	denial, isDenial := errors.AsType[*access.Denial](err)
	switch {
	case isDenial && isFromPage:
		s.sendLoginPage(w, r, denial)
	case err != nil:
		access.Deny(w, err)
	case isFromPage:
		w.Header().Set("Location", s.newFrame(r).Root+returnTo(r))
		w.WriteHeader(http.StatusSeeOther)
	default:
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprintln(w, done)
	}
}

func (s *Service) sendLoginPage(w http.ResponseWriter, r *http.Request, denial *access.Denial) {
	page := loginPage{frame: s.newFrame(r), ReturnTo: returnTo(r)}
	page.IsLogin = true
	// The page does without its title if there is no index.
	_ = s.Index.Use(r.Context(), func(x *index.Index) error {
		page.Catalog = x.Title
		return nil
	})
	setHeaders(w, mediaTypes[query.HTML])
	w.Header().Set("Content-Security-Policy", policy+"; frame-ancestors 'none'")
	access.KeepPrivate(w.Header())
	if denial != nil {
		page.Name, page.Fault = rawValue(r.PostForm, "USERNAME"), denial.Error()
		if denial.Status == http.StatusUnauthorized { // For Basic, a browser would hide the page behind a dialogue.
			w.Header().Set("WWW-Authenticate", `Form realm="pds3stac"`)
		}
		w.WriteHeader(denial.Status)
	}
	templates.ExecuteTemplate(w, "login", page)
}
